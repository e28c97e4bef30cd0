// A model's columns at a set of rows, and the products taken with them.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "base/kernels.h"
#include "base/types.h"

namespace causalit {

// Calls visit(block) on successive runs of at most kBlockRows rows.
template <class Visit>
void for_each_block(Range range, const Visit& visit) {
  for (Index begin = range.begin; begin < range.end(); begin += kBlockRows) {
    visit(Range{begin, std::min(kBlockRows, range.end() - begin)});
  }
}

// under[a] holds the rows with the treatment set to arm a. A model in which
// only the coefficients depend on the arm has one matrix for all.
struct ModelMatrix {
  std::vector<std::shared_ptr<const Matrix>> under;

  int arms() const { return static_cast<int>(under.size()); }
  Index width() const { return under[kControl]->cols(); }
  Index height() const { return under[kControl]->rows(); }
  Block block(int arm, Range range) const;

  // `values`, `weights` and `out` run over all rows; only `range` is read or
  // written.
  void multiply(int arm, Range range, const double* beta, double* out) const;
  void add_transposed(int arm, Range range, const double* values,
                      double* out) const;
  // Adds to the upper triangle.
  void add_cross_product(int arm, Range range, const double* weights,
                         Matrix& out) const;

  // The symmetric x' diag(weights) x over a slice, each row under its own arm.
  Matrix cross_product(const Slice& slice, const Vector& weights) const;
};

}  // namespace causalit
