#include "io/model/text_input.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>

#include "core/errors.hpp"
#include "io/model/spelling.hpp"

namespace flaredisk {
namespace {

std::string read_bytes(const std::filesystem::path& file) {
  constexpr std::size_t limit = 1000000;
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(file.c_str(), "rb"), std::fclose);
  std::string bytes(limit + 1, '\0');
  if (stream) bytes.resize(std::fread(bytes.data(), 1, bytes.size(), stream.get()));
  if (!stream || std::ferror(stream.get()) != 0) {
    const std::string cause = std::generic_category().message(errno);
    throw InputError(fmt::format("cannot read {}: {}", file.string(), cause));
  }
  if (bytes.size() > limit) throw InputError(fmt::format("{} is larger than the limit of 1 MB", file.string()));
  return bytes;
}

std::optional<std::string> converted(std::string bytes, const char* from, const char* to) {
  iconv_t converter = iconv_open(to, from);
  std::string text(4 * bytes.size(), '\0');
  char* input = bytes.data();
  char* output = text.data();
  std::size_t input_left = bytes.size();
  std::size_t output_left = text.size();
  iconv(converter, &input, &input_left, &output, &output_left);
  iconv_close(converter);
  if (input_left > 0) return std::nullopt;
  text.resize(text.size() - output_left);
  return text;
}

// Without a byte-order mark, UTF-16 shows in the zero byte of its first letter.
const char* utf16_encoding(const std::string& bytes) {
  if (bytes.size() < 2) return nullptr;
  if (starts_with(bytes, "\xFF\xFE") || bytes[1] == '\0') return "UTF-16LE";
  if (starts_with(bytes, "\xFE\xFF") || bytes[0] == '\0') return "UTF-16BE";
  return nullptr;
}

}  // namespace

std::vector<std::string> read_lines(const std::filesystem::path& file) {
  std::optional<std::string> text = read_bytes(file);
  if (const char* encoding = utf16_encoding(*text)) text = converted(*text, encoding, "UTF-8");
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(fmt::format("{} is not a text file in UTF-8 or UTF-16", file.string()));
  }
  return split_lines(*text);
}

std::vector<std::string> split_lines(const std::string& text) {
  const std::string_view byte_order_mark = "\uFEFF";
  std::string unified;
  for (std::size_t i = starts_with(text, byte_order_mark) ? byte_order_mark.size() : 0; i < text.size(); ++i) {
    if (text[i] != '\r' || text[i + 1] != '\n') unified += text[i] == '\r' ? '\n' : text[i];
  }
  return split(unified, '\n');
}

bool is_utf8(const std::string& text) { return converted(text, "UTF-8", "UTF-16LE").has_value(); }

}  // namespace flaredisk
