#include "regression/normal_equations.h"

#include <algorithm>

namespace causalit {

void NormalEquations::analyse(const CrossProducts& information, bool by_arm) {
  const Index width = information[kControl].cols();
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
  layout_.setConstant(present.size(), 2, -1);
  parameters_ = 0;
  for (const int arm : kArms) {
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
  const auto main_effect = [](Index j) { return j == 0 ? 0 : j + 1; };
  const auto interaction = [&](Index j) { return j == 0 ? 1 : width + j; };
  system_.resize(2 * width, 2 * width);
  const auto set = [&](Index a, Index b, double value) {
    system_(std::min(a, b), std::max(a, b)) = value;
  };
  for (Index j = 0; j < width; ++j) {
    for (Index i = 0; i <= j; ++i) {
      const double treated = information[kTreated](i, j);
      set(main_effect(i), main_effect(j),
          information[kControl](i, j) + treated);
      set(main_effect(i), interaction(j), treated);
      set(interaction(i), main_effect(j), treated);
      set(interaction(i), interaction(j), treated);
    }
  }
  cholesky_.factor(system_);
  Flags present(width);
  Flags interacts(width);
  for (Index j = 0; j < width; ++j) {
    present[j] = cholesky_.kept(main_effect(j));
    interacts[j] = cholesky_.kept(interaction(j));
  }
  lay_out(present, interacts);
}

void NormalEquations::factor(const CrossProducts& information) {
  system_.setZero(parameters_, parameters_);
  for (const int arm : kArms) {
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
  ByArm solution(layout_.rows(), 2);
  for (Index i = 0; i < layout_.size(); ++i) {
    solution(i) = layout_(i) >= 0 ? parameters[layout_(i)] : 0;
  }
  return solution;
}

}  // namespace causalit
