// Storage. On every backend the layers of a ring are contiguous, and neighbouring lanes take neighbouring layers.
#pragma once

#include <Kokkos_Core.hpp>
#include <string>
#include <vector>

namespace flaredisk {

inline constexpr int ghost_rings = 2;
inline constexpr int vector_width = 8;

KOKKOS_FORCEINLINE_FUNCTION constexpr int padded(int count) { return (count + vector_width - 1) & -vector_width; }

// The layers of one ring. Layer -1 mirrors layer 0, and one ghost layer lies above the wedge.
struct Row {
  double* data;
#ifdef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
  int first, last;
  KOKKOS_FUNCTION Row(double* start, int layers) : data(start), first(-1), last(layers + 1) {}
#else
  KOKKOS_FORCEINLINE_FUNCTION Row(double* start, int /*layers*/) : data(start) {}
#endif

  KOKKOS_FORCEINLINE_FUNCTION double& operator[](int k) const {
#ifdef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
    if (k < first || k > last) Kokkos::abort("layer index out of bounds");
#endif
    return data[k];
  }

  // The row whose layer k is this one's layer k + by.
  KOKKOS_FORCEINLINE_FUNCTION Row shifted(int by) const {
    Row row = *this;
    row.data += by;
#ifdef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
    row.first -= by;
    row.last -= by;
#endif
    return row;
  }
};

// A field's values on the host, for set-up and output.
class HostField {
 public:
  HostField(int rings, int layers, double value = 0.0)
      : rings_(rings), layers_(layers), values_(static_cast<size_t>(rings + 2 * ghost_rings) * (layers + 2), value) {}

  int rings() const { return rings_; }
  int layers() const { return layers_; }
  double& operator()(int i, int k) { return values_[index(i, k)]; }
  double operator()(int i, int k) const { return values_[index(i, k)]; }
  std::vector<double>& values() { return values_; }

  // Sets every cell, ghosts too, to value(i, k).
  template <class Function>
  void fill(Function value) {
    for (int i = -ghost_rings; i < rings_ + ghost_rings; ++i) {
      for (int k = -1; k <= layers_; ++k) (*this)(i, k) = value(i, k);
    }
  }

 private:
  size_t index(int i, int k) const { return static_cast<size_t>(i + ghost_rings) * (layers_ + 2) + k + 1; }

  int rings_, layers_;
  std::vector<double> values_;
};

// One number for each cell. Copies share their storage.
class Field {
 public:
  Field() = default;
  // Rows start on a vector boundary, and have room for a loop that runs on to the next one.
  Field(const std::string& name, int rings, int layers);

  KOKKOS_FORCEINLINE_FUNCTION Row operator[](int i) const {
    const int first = vector_width;  // device code cannot take the constant by reference
    return {&view_(i + ghost_rings, first), layers_};
  }

  HostField download() const;
  void upload(const HostField& host) const;

  // Sets every cell, ghosts too, to value(i, k), computed on the host.
  template <class Function>
  void fill(Function value) const {
    HostField host(view_.extent_int(0) - 2 * ghost_rings - 1, layers_);
    host.fill(value);
    upload(host);
  }

 private:
  Kokkos::View<double**, Kokkos::LayoutRight> view_;
  int layers_ = 0;
};

// Each waits for the kernels before it. Kokkos::deep_copy takes a second to compile for each type, in each file.
void copy_to_host(void* host, const void* device, size_t bytes);
void copy_to_device(void* device, const void* host, size_t bytes);
// Kokkos would launch a kernel for it.
void zero_on_device(void* device, size_t bytes);

// One value for each ring, ghosts too, with a lasting copy on the host. On the CPU the two are the same memory.
template <class Value>
class PerRing {
 public:
  PerRing() = default;
  PerRing(const std::string& name, int rings)
      : view_(Kokkos::view_alloc(name, Kokkos::WithoutInitializing), rings + 2 * ghost_rings),
        mirror_(Kokkos::create_mirror_view(view_)) {
    zero_on_device(view_.data(), view_.size() * sizeof(Value));
  }

  KOKKOS_FORCEINLINE_FUNCTION Value& operator[](int i) const { return view_(i + ghost_rings); }
  Value& host(int i) const { return mirror_(i + ghost_rings); }
  void download() const { copy_to_host(mirror_.data(), view_.data(), view_.size() * sizeof(Value)); }
  void upload() const { copy_to_device(view_.data(), mirror_.data(), view_.size() * sizeof(Value)); }

 private:
  Kokkos::View<Value*> view_;
  typename Kokkos::View<Value*>::host_mirror_type mirror_;
};

}  // namespace flaredisk
