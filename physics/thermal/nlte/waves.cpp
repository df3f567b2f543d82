#include "physics/thermal/nlte/waves.hpp"

#include <algorithm>
#include <array>

namespace flaredisk::nlte {

std::vector<int> sort_into_waves(std::vector<Passage>& passages, int blocks, int midplanes) {
  // For each intensity, the first wave that may read it, and the first that may overwrite it.
  std::vector<int> readable(blocks + midplanes), writable(blocks + midplanes);
  std::vector<std::vector<Passage>> waves;
  for (const Passage& way : passages) {
    const int mirror = way.midplane < 0 ? way.block : blocks + way.midplane;
    const std::array<int, 4> read{way.beside, way.below, way.above, mirror};
    int wave = writable[way.block];
    for (const int place : read) wave = std::max(wave, readable[place]);
    for (const int place : read) writable[place] = std::max(writable[place], wave + 1);
    readable[way.block] = writable[way.block] = readable[mirror] = wave + 1;
    waves.resize(std::max<std::size_t>(waves.size(), wave + 1));
    waves[wave].push_back(way);
  }
  passages.clear();
  std::vector<int> ends;
  for (const std::vector<Passage>& wave : waves) {
    passages.insert(passages.end(), wave.begin(), wave.end());
    ends.push_back(static_cast<int>(passages.size()));
  }
  return ends;
}

}  // namespace flaredisk::nlte
