// The few HDF5 operations that results need. Every byte that they store is under a checksum.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace flaredisk::hdf5 {

// Holds the library's own innermost message.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

using Shape = std::vector<std::size_t>;

// An open file, group, dataset or any other thing that HDF5 identifies by a number.
class Object {
 public:
  // Takes what an HDF5 call returned, and throws Error if that call failed.
  explicit Object(std::int64_t id);
  ~Object();
  Object(Object&& other) noexcept;
  Object& operator=(Object&& other) = delete;
  std::int64_t id() const { return id_; }

  Object add_group(const std::string& name) const;
  Object add_dataset(const std::string& name, const std::vector<double>& values, const Shape& shape) const;
  void set_real(const std::string& attribute, double value) const;
  void set_integer(const std::string& attribute, std::int64_t value) const;
  void set_text(const std::string& attribute, const std::string& value) const;

  bool has_member(const std::string& name) const;
  Object member(const std::string& name) const;
  std::vector<std::string> member_names() const;
  Shape shape() const;
  std::vector<double> values() const;
  bool has_attribute(const std::string& attribute) const;
  double real(const std::string& attribute) const;
  std::int64_t integer(const std::string& attribute) const;
  std::string text(const std::string& attribute) const;

 private:
  std::int64_t id_;
};

// Builds the file in memory and hands it to replace_file, because HDF5 does not recover from a failed write.
void write_file(const std::filesystem::path& file, const std::function<void(const Object&)>& fill);

bool has_signature(const std::filesystem::path& file);
Object open_file(const std::filesystem::path& file);

}  // namespace flaredisk::hdf5
