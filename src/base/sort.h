// Sorts rows by a variable's values.
#pragma once

#include <cstdint>

#include "base/types.h"

namespace causalit {

// A row in a sorted sequence: its position in the node, and whether a cut may
// fall just before it.
class Entry {
 public:
  Entry() = default;
  Entry(Index position, bool opens_value)
      : bits_(static_cast<std::uint32_t>(position) << 1U |
              static_cast<std::uint32_t>(opens_value)) {}

  Index position() const { return bits_ >> 1U; }
  bool opens_value() const { return (bits_ & 1U) != 0; }

 private:
  std::uint32_t bits_;
};

// Fills `order` with the positions in `rows`, by ascending value and with
// missing values last.
void sort_rows(const double* values, const Rows& rows, Entry* order);

}  // namespace causalit
