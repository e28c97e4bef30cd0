// Solves for a model's coefficients from one cross-product per arm.
#pragma once

#include "base/types.h"
#include "regression/cholesky.h"
#include "regression/irls.h"

namespace causalit {

// Coefficients are kept as one column per arm, and each entry maps to a free
// parameter:
//   its own     the model has that column and its interaction with every arm;
//   shared      it has the column alone, or an interaction is aliased;
//   none (-1)   the column is aliased.
// With own parameters first, the system is a block for each arm and a thin
// border.
class NormalEquations {
 public:
  using Layout = Eigen::Array<Index, Eigen::Dynamic, Eigen::Dynamic>;

  // Finds the aliased columns, then factors.
  void analyse(const CrossProducts& information, bool by_arm);
  // Factors again with the same columns.
  void factor(const CrossProducts& information);

  ByArm solve(const ByArm& right_side) const;

  const Layout& layout() const { return layout_; }
  Index rank() const { return parameters_; }

 private:
  using Flags = Eigen::Array<bool, Eigen::Dynamic, 1>;

  void lay_out(const Flags& present, const Flags& interacts);
  void lay_out_as_glm_would(const CrossProducts& information);

  Layout layout_;
  Index parameters_ = 0;
  Matrix system_;
  Cholesky cholesky_;
};

}  // namespace causalit
