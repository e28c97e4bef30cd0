#include "learners/working_fit.h"

#include <algorithm>
#include <cmath>

#include "base/kernels.h"
#include "regression/family.h"

namespace causalit {
namespace {

// Over this distance on the link scale, Newton steps cannot cycle.
constexpr double kTrustedStep = 1.5;

// Residuals are too small by the share of the freedom that was spent.
double inflation(double count, double spent) {
  return count / std::max(count / 4, count - spent);
}

// Calls visit(row) for the rows in a range, but of a sparse feature only for
// those outside its commonest bin.
template <class Visit>
void for_rows(const Feature& feature, Range range, Visit visit) {
  if (!feature.sparse) {
    for (Index i = range.begin; i < range.end(); ++i) visit(i);
    return;
  }
  const Rows& rows = feature.uncommon;
  std::for_each(std::lower_bound(rows.begin(), rows.end(), range.begin),
                std::lower_bound(rows.begin(), rows.end(), range.end()), visit);
}

}  // namespace

void working_values(Family family, const Values& response, const Values& weight,
                    const Values& eta, Sums& values) {
  using Buffer = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kBlockRows>;
  values.resize(2, eta.size());
  for (Index first = 0; first < eta.size(); first += kBlockRows) {
    const Range block{first, std::min<Index>(kBlockRows, eta.size() - first)};
    Buffer mean(block.size);
    Buffer variance(block.size);
    inverse_link(family, part(eta, block), mean);
    variance_function(family, mean, variance);
    for (Index i = 0; i < block.size; ++i) {
      const Index row = first + i;
      values(kResidual, row) = weight[row] * (response[row] - mean[i]);
      values(kWeight, row) = weight[row] * variance[i];
    }
  }
}

WorkingFit::WorkingFit(const TrainingSet& set, double intercept)
    : set_(set),
      eta_(Vector::Constant(set.size(), intercept)),
      moved_(Vector::Zero(set.size())),
      shift_(set.arms()),
      totals_(2, set.arms()),
      keeps_totals_(std::any_of(set.features.begin(), set.features.end(),
                                [](const Feature& one) { return one.sparse; })),
      contrast_ratio_(set.arms(), 1) {
  refresh();
  estimate_dispersion({});
}

void WorkingFit::refresh() {
  for (int arm = 0; arm < set_.arms(); ++arm) {
    const Range range = set_.rows_of[arm];
    part(eta_, range).array() += part(moved_, range).array() + shift_[arm];
  }
  moved_.setZero();
  shift_.assign(set_.arms(), 0);
  drift_ = 0;
  working_values(set_.family, set_.response, set_.weight, eta_, rows_);
  for (int arm = 0; arm < set_.arms(); ++arm) {
    const Range range = set_.rows_of[arm];
    Eigen::Array2d total = Eigen::Array2d::Zero();
    for (Index i = range.begin; i < range.end(); ++i) total += rows_.col(i);
    totals_.col(arm) = total;
  }
}

double WorkingFit::variance_of_residuals(Range range, double freedom) const {
  const auto rows = rows_.middleCols(range.begin, range.size);
  const auto weight = part(set_.weight, range);
  const double expected = rows.row(kWeight).matrix().dot(weight);
  if (set_.family == Family::binomial && !set_.is_weighted) return expected;
  const double observed =
      rows.row(kResidual).square().sum() * inflation(weight.sum(), freedom);
  return std::max(observed,
                  expected * (set_.family == Family::gaussian ? 1e-8 : 1));
}

// A contrast of the arms rests on the smaller, which may be the noisier.
void WorkingFit::estimate_contrast_ratios(double freedom) {
  Sums by_arm = totals_;
  for (int arm = 0; arm < set_.arms(); ++arm) {
    by_arm(kResidual, arm) =
        set_.rows_of[arm].size > 0
            ? variance_of_residuals(set_.rows_of[arm], freedom)
            : 0;
  }
  for (const int modified : set_.modified_arms) {
    Eigen::Array2d sums = Eigen::Array2d::Zero();
    for (int arm = 0; arm < set_.arms(); ++arm)
      sums += std::pow(set_.contrast(modified, arm), 2) * by_arm.col(arm);
    if (!(sums[kWeight] > 0)) continue;
    contrast_ratio_[modified] =
        std::max(1.0, sums[kResidual] / sums[kWeight] / dispersion_);
  }
}

void WorkingFit::estimate_dispersion(const Freedom& spent) {
  dispersion_ = variance_of_residuals({0, set_.size()}, spent.in_all) /
                totals_.row(kWeight).sum();
  if (set_.by_arm) estimate_contrast_ratios(spent.on_effect);
  if (set_.clusters == 0) return;
  design_effect_ =
      std::max(1.0, set_.design_effect(rows_.row(kResidual).transpose()) *
                        inflation(set_.clusters, spent.between_clusters) /
                        inflation(set_.weight.sum(), spent.in_all));
}

double WorkingFit::largest_step() const {
  return set_.family == Family::gaussian ? kInfinity : kTrustedStep;
}

void WorkingFit::note_step(double size) {
  drift_ += size;
  if (drift_ >= largest_step()) refresh();
}

void WorkingFit::tabulate(const Feature& feature,
                          std::vector<Sums>& by_arm) const {
  for (int arm = 0; arm < set_.arms(); ++arm) {
    Sums& sums = by_arm[arm];
    sums.setZero(2, feature.share.size());
    for_rows(feature, set_.rows_of[arm],
             [cells = sums.data(), bins = feature.bins.data(),
              row = current_rows(arm)](Index i) {
               Eigen::Array2d::Map(cells + Index{2} * bins[i]) += row(i);
             });
    if (!feature.sparse) continue;
    const Eigen::Array2d rest = totals_.col(arm) - sums.rowwise().sum();
    sums.col(feature.commonest) << rest[kResidual],
        std::max(0.0, rest[kWeight]);
  }
}

void WorkingFit::add(const Feature& feature,
                     const std::vector<Vector>& by_arm) {
  const Bin* bins = feature.bins.data();
  double size = 0;
  for (int arm = 0; arm < set_.arms(); ++arm) {
    const Range range = set_.rows_of[arm];
    if (range.size == 0) continue;
    const Vector& change = by_arm[arm];
    size = std::max(size, change.lpNorm<Eigen::Infinity>());
    if (!keeps_totals_) {
      for_rows(feature, range, [&](Index i) { moved_[i] += change[bins[i]]; });
      continue;
    }
    const double shift = feature.sparse ? change[feature.commonest] : 0;
    double explained = 0;
    for_rows(feature, range, [&](Index i) {
      const double step = change[bins[i]] - shift;
      moved_[i] += step;
      explained += rows_(kWeight, i) * step;
    });
    shift_[arm] += shift;
    totals_(kResidual, arm) -= explained + shift * totals_(kWeight, arm);
  }
  // Sparse terms seldom move the same row.
  note_step(feature.sparse ? size / 2 : size);
}

void WorkingFit::tabulate(const Feature& feature, const Vector& multiplier,
                          Sums& sums) const {
  sums.setZero(2, feature.share.size());
  for (int arm = 0; arm < set_.arms(); ++arm) {
    const Range range = set_.rows_of[arm];
    const auto row = current_rows(arm);
    for (Index i = range.begin; i < range.end(); ++i) {
      const double times = multiplier[i];
      sums.col(feature.bins[i]) +=
          row(i) * Eigen::Array2d(times, times * times);
    }
  }
}

void WorkingFit::add(const Feature& feature, const Vector& multiplier,
                     const Vector& change) {
  double size = 0;
  for (int arm = 0; arm < set_.arms(); ++arm) {
    const Range range = set_.rows_of[arm];
    double explained = 0;
    for (Index i = range.begin; i < range.end(); ++i) {
      const double step = multiplier[i] * change[feature.bins[i]];
      moved_[i] += step;
      explained += rows_(kWeight, i) * step;
      size = std::max(size, std::abs(step));
    }
    totals_(kResidual, arm) -= explained;
  }
  note_step(size);
}

}  // namespace causalit
