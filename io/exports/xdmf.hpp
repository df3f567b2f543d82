// The XDMF index with which ParaView and VisIt open HDF5 results as a time series.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace flaredisk {

struct XdmfFrame {
  std::string file;            // relative to the folder of the index
  double time;                 // in seconds
  std::string mesh_file = {};  // holds the corners, if `file` does not
};

// Each file holds /fields/NAME as [n_r, n_theta], and the cell corners /grid/nodes as [n_r + 1, n_theta + 1, 2].
std::string to_xdmf(const std::vector<XdmfFrame>& frames, std::size_t n_r, std::size_t n_theta,
                    const std::vector<std::string>& fields);

}  // namespace flaredisk
