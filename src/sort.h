// Sorts rows by a variable's values.
#pragma once

#include "split_scorer.h"
#include "types.h"

namespace causalit {

// Fills `order` with the positions in `rows`, by ascending value and with
// missing values last.
void sort_rows(const double* values, const Rows& rows, Entry* order);

}  // namespace causalit
