// With a million rows, small pages are slow both to fault in and to look up.
#pragma once

#include <cstddef>
#include <memory>

#include "base/types.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace causalit {

// Only a hint, and only of use before the values are first written.
template <class Value>
void prefer_huge_pages([[maybe_unused]] Value* values,
                       [[maybe_unused]] Index count) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kPage = std::size_t{1} << 12U;
  constexpr std::size_t kHugePage = std::size_t{1} << 21U;
  void* start = values;
  std::size_t bytes = count * sizeof(Value);
  if (std::align(kPage, kHugePage, start, bytes) != nullptr)
    madvise(start, bytes - bytes % kPage, MADV_HUGEPAGE);
#endif
}

// Its coefficients are not set.
template <class Dense>
Dense large_dense(Index rows, Index columns) {
  Dense dense(rows, columns);
  prefer_huge_pages(dense.data(), dense.size());
  return dense;
}

inline Vector large_vector(Index size) { return large_dense<Vector>(size, 1); }

// Unlike a vector, this does not spend a pass on zeros.
template <class Value>
std::unique_ptr<Value[]> large_array(Index size) {
  std::unique_ptr<Value[]> values(new Value[size]);
  prefer_huge_pages(values.get(), size);
  return values;
}

}  // namespace causalit
