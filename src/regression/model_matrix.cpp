#include "regression/model_matrix.h"

#include "base/interrupt.h"

namespace causalit {

Block ModelMatrix::block(int arm, Range range) const {
  return {under[arm]->data() + range.begin, height(), range.size, width()};
}

void ModelMatrix::multiply(int arm, Range range, const double* beta,
                           double* out) const {
  check_if_wide(width());
  kernels().multiply(block(arm, range), beta, out + range.begin);
}

void ModelMatrix::add_transposed(int arm, Range range, const double* values,
                                 double* out) const {
  kernels().add_transposed(block(arm, range), values + range.begin, out);
}

void ModelMatrix::add_cross_product(int arm, Range range, const double* weights,
                                    Matrix& out) const {
  for_each_block(range, [&](Range rows) {
    check_if_wide(width());
    kernels().add_cross_product(block(arm, rows), weights + rows.begin,
                                out.data());
  });
}

Matrix ModelMatrix::cross_product(const Slice& slice,
                                  const Vector& weights) const {
  Matrix sum = Matrix::Zero(width(), width());
  for (int arm = 0; arm < slice.arms(); ++arm)
    add_cross_product(arm, slice.arm[arm], weights.data(), sum);
  return sum.selfadjointView<Eigen::Upper>();
}

}  // namespace causalit
