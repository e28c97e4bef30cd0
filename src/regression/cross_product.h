// x' diag(weights) x, for a matrix that is never held whole.
#pragma once

#include <algorithm>

#include "base/interrupt.h"
#include "base/kernels.h"
#include "base/types.h"

namespace causalit {

// fill(column, rows, out) writes some rows of one column. A weight may be
// negative.
template <class Fill>
Matrix cross_product_of(Index columns, const Vector& weights,
                        const Fill& fill) {
  Matrix upper = Matrix::Zero(columns, columns);
  Matrix block(kBlockRows, columns);
  for (Index first = 0; first < weights.size(); first += kBlockRows) {
    check_if_wide(columns);
    const Range rows{first,
                     std::min<Index>(kBlockRows, weights.size() - first)};
    for (Index j = 0; j < columns; ++j) fill(j, rows, block.col(j).data());
    kernels().add_cross_product({block.data(), kBlockRows, rows.size, columns},
                                weights.data() + first, upper.data());
  }
  return upper.selfadjointView<Eigen::Upper>();
}

}  // namespace causalit
