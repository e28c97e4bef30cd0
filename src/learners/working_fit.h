// A model's linear predictor on its training rows, with the quadratic
// approximation of the loss around it. Terms are fitted from its sums by bin.
#pragma once

#include <vector>

#include "learners/training_set.h"

namespace causalit {

// A column for each bin or row: its sum of weighted residuals, then its sum of
// working weights.
using Sums = Eigen::Array<double, 2, Eigen::Dynamic>;
constexpr int kResidual = 0;
constexpr int kWeight = 1;

// The two rows of Sums, for rows of a training set at some linear predictor.
void working_values(Family family, const Eigen::Ref<const Vector>& response,
                    const Eigen::Ref<const Vector>& weight,
                    const Eigen::Ref<const Vector>& eta, Sums& values);

// The degrees of freedom that a model has spent.
struct Freedom {
  double in_all = 0;
  double between_clusters = 0;
  double on_effect = 0;  // On one arm and its modifiers.
};

class WorkingFit {
 public:
  WorkingFit(const TrainingSet& set, double intercept);

  const TrainingSet& set() const { return set_; }

  // Renews the approximation. The next three are current only after it.
  void refresh();
  const Vector& eta() const { return eta_; }
  const Sums& rows() const { return rows_; }
  void estimate_dispersion(const Freedom& spent);

  // The variance of a sum of residuals over its sum of working weights, for a
  // term with this clustering. It allows for sampling weights and clusters.
  double dispersion(double clustering) const {
    return dispersion_ * (1 + (design_effect_ - 1) * clustering);
  }
  // The same, for a term that is multiplied by an arm's contrast.
  double contrast_dispersion(int modified, double clustering) const {
    return contrast_ratio_[modified] * dispersion(clustering);
  }
  // The most that a term may move the linear predictor at once.
  double largest_step() const;

  // For a term that is a function of the arm and a feature's bin.
  void tabulate(const Feature& feature, std::vector<Sums>& by_arm) const;
  void add(const Feature& feature, const std::vector<Vector>& by_arm);

  // For a function of a feature's bin, times a number for each row.
  void tabulate(const Feature& feature, const Vector& multiplier,
                Sums& sums) const;
  void add(const Feature& feature, const Vector& multiplier,
           const Vector& change);

  // For a number for each row.
  void add(const Vector& moves) {
    moved_ += moves;
    refresh();
  }

 private:
  // A function from a row of the arm to its working values as they now stand.
  // It holds copies of the pointers, which the compiler would otherwise reload
  // after every store to a table.
  auto current_rows(int arm) const {
    return [rows = rows_.data(), moved = moved_.data(),
            shift = shift_[arm]](Index i) {
      const double weight = rows[2 * i + kWeight];
      return Eigen::Array2d(
          rows[2 * i + kResidual] - weight * (moved[i] + shift), weight);
    };
  }
  double variance_of_residuals(Range range, double freedom) const;
  void estimate_contrast_ratios(double freedom);
  void note_step(double size);

  const TrainingSet& set_;
  Vector eta_;
  Sums rows_;
  // Since the last refresh, row i has moved by moved_[i] + shift_[its arm]. The
  // shift spares a sparse feature a visit to its commonest bin.
  Vector moved_;
  std::vector<double> shift_;
  // Only sparse features need these between refreshes.
  Sums totals_;
  bool keeps_totals_;
  double drift_ = 0;
  double dispersion_ = 1;
  std::vector<double> contrast_ratio_;
  double design_effect_ = 1;
};

}  // namespace causalit
