#include "learners/joint_lines.h"

#include <algorithm>

#include "base/kernels.h"
#include "regression/cholesky.h"

namespace causalit {
namespace {

// The upper triangle, with the intercept last.
Matrix line_information(const WorkingFit& working,
                        const std::vector<int>& features) {
  constexpr Index kMostProbedRows = 4096;
  const TrainingSet& set = working.set();
  const Index rows = std::min(set.size(), kMostProbedRows);
  const auto width = static_cast<Index>(features.size()) + 1;
  Matrix information = Matrix::Zero(width, width);
  Matrix x = Matrix::Ones(kBlockRows, width);
  std::array<Index, kBlockRows> row{};
  std::array<double, kBlockRows> weight{};
  for (Index first = 0; first < rows; first += kBlockRows) {
    const Index size = std::min<Index>(kBlockRows, rows - first);
    for (Index i = 0; i < size; ++i) {
      row[i] = (first + i) * set.size() / rows;
      weight[i] = working.rows()(kWeight, row[i]);
    }
    for (Index j = 0; j + 1 < width; ++j) {
      const Feature& feature = set.features[features[j]];
      const Vector line = line_of(feature);
      for (Index i = 0; i < size; ++i) x(i, j) = line[feature.bins[row[i]]];
    }
    kernels().add_cross_product(Block{x.data(), kBlockRows, size, width},
                                weight.data(), information.data());
  }
  return information * (static_cast<double>(set.size()) / rows);
}

}  // namespace

JointLines::JointLines(const WorkingFit& working,
                       const std::vector<int>& candidates) {
  constexpr double kLeastInflation = 2;
  std::vector<int> ordered;
  for (const int j : candidates) {
    if (working.set().features[j].ordered) ordered.push_back(j);
  }
  Matrix all = line_information(working, ordered);
  all.diagonal() *= 1 + 1e-6;
  Cholesky cholesky;
  cholesky.factor(all);
  const Vector inflation =
      cholesky.inverse_diagonal().cwiseProduct(all.diagonal());
  std::vector<Index> kept;
  for (Index k = 0; k + 1 < all.cols(); ++k) {
    if (!(inflation[k] > kLeastInflation)) continue;
    kept.push_back(k);
    features_.push_back(ordered[k]);
  }
  kept.push_back(all.cols() - 1);
  const auto width = static_cast<Index>(kept.size());
  information_.resize(width, width);
  for (Index b = 0; b < width; ++b) {
    for (Index a = 0; a < width; ++a)
      information_(a, b) = all(kept[a], kept[b]);
  }
}

Vector JointLines::step(WorkingFit& working, const Vector& slopes,
                        const Vector& penalties) const {
  const TrainingSet& set = working.set();
  const Index count = slopes.size();
  const Sums& rows = working.rows();
  Vector gradient(count + 1);
  for (Index k = 0; k < count; ++k) {
    const Feature& feature = set.features[features_[k]];
    const Vector line = line_of(feature);
    double sum = 0;
    for (Index i = 0; i < set.size(); ++i)
      sum += rows(kResidual, i) * line[feature.bins[i]];
    gradient[k] = sum - penalties[k] * slopes[k];
  }
  gradient[count] = rows.row(kResidual).sum();
  Matrix system = information_;
  system.diagonal().head(count) += penalties;
  Cholesky cholesky;
  cholesky.factor(system);
  Vector direction = gradient;
  cholesky.solve(direction.data());

  Vector moves = Vector::Constant(set.size(), direction[count]);
  for (Index k = 0; k < count; ++k) {
    const Feature& feature = set.features[features_[k]];
    const Vector line = direction[k] * line_of(feature);
    for (Index i = 0; i < set.size(); ++i) moves[i] += line[feature.bins[i]];
  }
  const double curvature = rows.row(kWeight).matrix().dot(moves.cwiseAbs2()) +
                           penalties.dot(direction.head(count).cwiseAbs2());
  if (!(curvature > 0)) return Vector::Zero(count + 1);
  const double length =
      std::min(gradient.dot(direction) / curvature,
               2 * working.largest_step() / moves.lpNorm<Eigen::Infinity>());
  working.add(length * moves);
  return length * direction;
}

}  // namespace causalit
