#include "learners/ridge.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "regression/cholesky.h"
#include "regression/family.h"
#include "regression/irls.h"

namespace causalit {
namespace {

constexpr int kRounds = 8;
constexpr int kMostHalvings = 10;
// Prior variances are in units of the response's variance on the link scale.
constexpr double kFirstMainVariance = 0.1;
constexpr double kFirstInteractionVariance = 0.02;
constexpr double kLargestVariance = 4;
// Degrees of freedom that an interaction must earn beyond its own: it is shrunk
// harder.
constexpr double kInteractionToll = 0.5;
// How much a lone coefficient's prior variance leans on those of the other lone
// coefficients.
constexpr double kBorrowedFreedom = 8;
constexpr double kNegligibleFreedom = 0.01;

struct Group {
  Range columns;
  bool interaction;
  double prior_variance;
  bool penalised;

  // How a coefficient of this group enters each arm's coefficients.
  double loading(int arm) const { return interaction ? arm - 0.5 : 1; }
  // One coefficient says too little about its own variance, and many such would
  // overfit.
  bool borrows() const {
    return penalised && !interaction && columns.size == 1;
  }
};

class Ridge {
 public:
  Ridge(const RidgeProblem& problem, const Vector& response, const Slice& rows,
        ThreadPool& pool)
      : family_(problem.family),
        rows_(static_cast<double>(rows.size())),
        pool_(pool),
        irls_(problem.x, response, problem.family, pool, problem.weights),
        coefficients_(ByArm::Zero(problem.x.width(), 2)) {
    irls_.extend_to(rows);
    const bool gaussian = family_ == Family::gaussian;
    double sum = response.sum();
    unit_ = gaussian ? variance_over(response, rows) : 1;
    if (problem.weights != nullptr && problem.weights->size() > 0) {
      const auto weights = problem.weights->array();
      rows_ = weights.sum();
      sum = (weights * response.array()).sum();
      if (gaussian)
        unit_ =
            (weights * (response.array() - sum / rows_).square()).sum() / rows_;
    }
    dispersion_ = gaussian ? unit_ / 2 : 1;
    // Half an event keeps the start finite where there is none.
    coefficients_.row(0).setConstant(
        gaussian ? sum / rows_ : link(family_, (sum + 0.5) / (rows_ + 1)));
    for (int interaction = 0; interaction < (problem.by_arm ? 2 : 1);
         ++interaction) {
      groups_.push_back({Range{0, 1}, interaction == 1, kInfinity, false});
      const double variance =
          unit_ *
          (interaction == 1 ? kFirstInteractionVariance : kFirstMainVariance);
      for (const Index size : problem.group_sizes) {
        groups_.push_back({Range{groups_.back().columns.end(), size},
                           interaction == 1, variance, true});
      }
    }
  }

  ByArm fit() {
    if (!(unit_ > 0)) return coefficients_;
    deviance_ = irls_.evaluate(coefficients_).deviance;
    for (int round = 0; round < kRounds; ++round) {
      pool_.checkpoint();
      step();
      update_penalties();
    }
    step();
    return coefficients_;
  }

 private:
  Vector coefficients_of(const Group& group, const ByArm& all) const {
    const auto control = part(all.col(kControl), group.columns);
    const auto treated = part(all.col(kTreated), group.columns);
    return group.interaction ? Vector(treated - control)
                             : Vector((treated + control) / 2);
  }

  double penalty(const Group& group) const {
    return dispersion_ / group.prior_variance;
  }

  double total_penalty(const ByArm& all) const {
    double sum = 0;
    for (const Group& group : groups_)
      sum += penalty(group) * coefficients_of(group, all).squaredNorm();
    return sum;
  }

  // Where the penalised Newton step ends. Groups that have left the system end
  // at zero.
  ByArm newton_target() {
    const CrossProducts& information = irls_.information();
    std::vector<std::pair<const Group*, Index>> terms;
    for (const Group& group : groups_) {
      for (Index j = group.columns.begin; j < group.columns.end(); ++j)
        terms.emplace_back(&group, j);
    }
    ByArm working = irls_.gradient();
    for (const int arm : kArms) {
      working.col(arm).noalias() +=
          information[arm].selfadjointView<Eigen::Upper>() *
          coefficients_.col(arm);
    }
    const auto size = static_cast<Index>(terms.size());
    Matrix system(size, size);
    Vector solution(size);
    for (Index b = 0; b < size; ++b) {
      const auto [group, j] = terms[b];
      for (Index a = 0; a <= b; ++a) {
        const auto [other, i] = terms[a];
        system(a, b) = 0;
        for (const int arm : kArms) {
          system(a, b) += group->loading(arm) * other->loading(arm) *
                          information[arm](std::min(i, j), std::max(i, j));
        }
      }
      system(b, b) += penalty(*group);
      solution[b] = group->loading(kControl) * working(j, kControl) +
                    group->loading(kTreated) * working(j, kTreated);
    }
    cholesky_.factor(system);
    cholesky_.solve(solution.data());
    ByArm target = ByArm::Zero(coefficients_.rows(), 2);
    for (Index b = 0; b < size; ++b) {
      for (const int arm : kArms)
        target(terms[b].second, arm) +=
            terms[b].first->loading(arm) * solution[b];
    }
    return target;
  }

  void step() {
    // Dropping a group may cost a little, so only a clear overshoot is halved.
    const double ceiling = 1.05 * (deviance_ + total_penalty(coefficients_));
    ByArm target = newton_target();
    deviance_ = irls_.evaluate(target).deviance;
    for (int i = 0;
         i < kMostHalvings && !(deviance_ + total_penalty(target) <= ceiling);
         ++i) {
      target = (target + coefficients_) / 2;
      deviance_ = irls_.evaluate(target).deviance;
    }
    coefficients_ = target;
  }

  // The effective number of each group's coefficients.
  std::vector<double> degrees_of_freedom() const {
    const Vector inverse_diagonal = cholesky_.inverse_diagonal();
    std::vector<double> freedoms;
    Index first = 0;
    for (const Group& group : groups_) {
      const Index size = group.columns.size;
      freedoms.push_back(static_cast<double>(size) -
                         penalty(group) *
                             inverse_diagonal.segment(first, size).sum());
      first += size;
    }
    return freedoms;
  }

  // The prior variance that the groups which borrow would have if they were one
  // group.
  double pooled_variance(const std::vector<double>& freedoms) const {
    double squares = 0;
    double freedom = kNegligibleFreedom;
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      if (!groups_[i].borrows()) continue;
      squares += coefficients_of(groups_[i], coefficients_).squaredNorm();
      freedom += freedoms[i];
    }
    return squares / freedom;
  }

  void update_penalties() {
    const std::vector<double> freedoms = degrees_of_freedom();
    const double pooled = pooled_variance(freedoms);
    std::vector<Group> kept;
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      Group group = groups_[i];
      const double freedom = freedoms[i];
      if (group.penalised) {
        const double borrowed = group.borrows() ? kBorrowedFreedom : 0;
        const double variance =
            (coefficients_of(group, coefficients_).squaredNorm() +
             borrowed * pooled) /
            (freedom + borrowed + (group.interaction ? kInteractionToll : 0));
        // Freedom is roughly proportional to a small prior variance.
        if (!(freedom > 0 &&
              freedom * variance > kNegligibleFreedom * group.prior_variance)) {
          continue;
        }
        group.prior_variance = std::min(variance, kLargestVariance * unit_);
      }
      kept.push_back(group);
    }
    groups_ = kept;
    const double total_freedom =
        std::accumulate(freedoms.begin(), freedoms.end(), 0.0);
    const double residual = deviance_ / std::max(1.0, rows_ - total_freedom);
    if (family_ == Family::gaussian)
      dispersion_ = std::max(residual, 1e-8 * unit_);
    if (family_ == Family::poisson) dispersion_ = std::max(residual, 1.0);
  }

  Family family_;
  double rows_;
  ThreadPool& pool_;
  Irls irls_;
  ByArm coefficients_;
  std::vector<Group> groups_;
  Cholesky cholesky_;
  double unit_ = 1;
  double dispersion_ = 1;
  double deviance_ = 0;
};

}  // namespace

ByArm fit_ridge(const RidgeProblem& problem, const Vector& response,
                const Slice& rows, ThreadPool& pool) {
  return Ridge(problem, response, rows, pool).fit();
}

}  // namespace causalit
