#include "kernels/light/ray_sums.hpp"

#include <numeric>

namespace flaredisk {

RaySums::RaySums(int blocks, int groups_on_cpu, const std::vector<int>& ray_ends,
                 const std::vector<int>& passage_blocks)
    : blocks_(blocks), groups_(by_passage ? static_cast<int>(ray_ends.size()) : groups_on_cpu) {
  if (!by_passage) return;
  std::vector<int> first_of_ray{0};
  first_of_ray.insert(first_of_ray.end(), ray_ends.begin(), ray_ends.end());
  first_of_ray_ = upload("first passage of each ray", first_of_ray);

  std::vector<int> next(blocks + 1), sorted(passage_blocks.size());
  for (const int block : passage_blocks) ++next[block + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  first_of_block_ = upload("first passage of each block", next);
  for (std::size_t n = 0; n < sorted.size(); ++n) sorted[next[passage_blocks[n]]++] = static_cast<int>(n);
  passages_of_block_ = upload("passages of each block", sorted);
}

}  // namespace flaredisk
