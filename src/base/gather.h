// From a table by row of the study to one by position among some rows.
#pragma once

#include "base/huge_pages.h"
#include "base/types.h"

namespace causalit {

template <class Table>
typename Table::PlainObject gather(const Table& by_row, const Rows& rows) {
  auto result = large_dense<typename Table::PlainObject>(
      static_cast<Index>(rows.size()), by_row.cols());
  for (Index j = 0; j < result.cols(); ++j) {
    for (Index i = 0; i < result.rows(); ++i) result(i, j) = by_row(rows[i], j);
  }
  return result;
}

}  // namespace causalit
