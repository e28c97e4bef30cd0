#include "regression/normal_equations.h"

#include <algorithm>

namespace causalit {

void NormalEquations::analyse(const CrossProducts& information, bool by_arm) {
  const Index width = information[kControl].cols();
  layout_.resize(width, static_cast<Index>(information.size()));
  lay_out(Flags::Constant(width, true), Flags::Constant(width, by_arm));
  factor(information);
  if (cholesky_.rank() == parameters_) return;
  if (by_arm) {
    lay_out_as_glm_would(information);
  } else {
    Flags present(width);
    for (Index j = 0; j < width; ++j) present[j] = cholesky_.kept(j);
    lay_out(present, Flags::Constant(width, false));
  }
  factor(information);
}

void NormalEquations::lay_out(const Flags& present, const Flags& interacts) {
  layout_.setConstant(-1);
  parameters_ = 0;
  for (Index arm = 0; arm < layout_.cols(); ++arm) {
    for (Index j = 0; j < present.size(); ++j) {
      if (present[j] && interacts[j]) layout_(j, arm) = parameters_++;
    }
  }
  for (Index j = 0; j < present.size(); ++j) {
    if (present[j] && !interacts[j]) layout_.row(j).setConstant(parameters_++);
  }
}

// Which column is aliased depends on their order, and R's for A * x is:
// intercept, A, x, A:x.
void NormalEquations::lay_out_as_glm_would(const CrossProducts& information) {
  const Index width = information[kControl].cols();
  const Index arms = layout_.cols();
  // The main effects are the terms of arm 0, and every row has those.
  const auto term = [&](Index j, Index arm) {
    return j == 0 ? arm : arms + arm * (width - 1) + j - 1;
  };
  system_.setZero(arms * width, arms * width);
  const auto entry = [&](Index a, Index b) -> double& {
    return system_(std::min(a, b), std::max(a, b));
  };
  for (Index arm = 0; arm < arms; ++arm) {
    for (Index j = 0; j < width; ++j) {
      for (Index i = 0; i <= j; ++i) {
        const double value = information[arm](i, j);
        entry(term(i, 0), term(j, 0)) += value;
        if (arm == 0) continue;
        entry(term(i, 0), term(j, arm)) = value;
        entry(term(i, arm), term(j, 0)) = value;
        entry(term(i, arm), term(j, arm)) = value;
      }
    }
  }
  cholesky_.factor(system_);
  Flags present(width);
  Flags interacts = Flags::Constant(width, true);
  for (Index j = 0; j < width; ++j) {
    present[j] = cholesky_.kept(term(j, 0));
    for (Index arm = 1; arm < arms; ++arm)
      interacts[j] = interacts[j] && cholesky_.kept(term(j, arm));
  }
  lay_out(present, interacts);
}

void NormalEquations::factor(const CrossProducts& information) {
  system_.setZero(parameters_, parameters_);
  for (Index arm = 0; arm < layout_.cols(); ++arm) {
    for (Index j = 0; j < layout_.rows(); ++j) {
      const Index column = layout_(j, arm);
      if (column < 0) continue;
      for (Index i = 0; i <= j; ++i) {
        const Index row = layout_(i, arm);
        if (row >= 0)
          system_(std::min(row, column), std::max(row, column)) +=
              information[arm](i, j);
      }
    }
  }
  cholesky_.factor(system_);
}

ByArm NormalEquations::solve(const ByArm& right_side) const {
  Vector parameters = Vector::Zero(parameters_);
  for (Index i = 0; i < layout_.size(); ++i) {
    if (layout_(i) >= 0) parameters[layout_(i)] += right_side(i);
  }
  cholesky_.solve(parameters.data());
  ByArm solution(layout_.rows(), layout_.cols());
  for (Index i = 0; i < layout_.size(); ++i) {
    solution(i) = layout_(i) >= 0 ? parameters[layout_(i)] : 0;
  }
  return solution;
}

}  // namespace causalit
