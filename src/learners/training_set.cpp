#include "learners/training_set.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "learners/bin_positions.h"

namespace causalit {
namespace {

// How far beyond the training rows' range a prediction may lie, as a share of
// it.
constexpr double kMargin = 0.25;

Feature describe(BinnedColumn column, Family family) {
  constexpr double kSparseShare = 0.75;
  Feature feature;
  static_cast<BinnedColumn&>(feature) = std::move(column);
  std::vector<int> counts(feature.missing_bin() + 1);
  for (const Bin bin : feature.bins) ++counts[bin];
  feature.share =
      Eigen::Map<Eigen::VectorXi>(counts.data(), feature.missing_bin() + 1)
          .cast<double>() /
      static_cast<double>(feature.bins.size());
  feature.sparse = feature.share.maxCoeff(&feature.commonest) > kSparseShare;
  place_bins(feature, family);
  const Index last = feature.missing_bin() - 1;
  for (int below = counts[0];
       feature.median + 1 < last &&
       2 * below < static_cast<int>(feature.bins.size()) - counts.back();)
    below += counts[++feature.median];
  if (feature.sparse) {
    feature.uncommon.resize(feature.bins.size() - counts[feature.commonest] +
                            1);
    std::size_t listed = 0;
    for (std::size_t i = 0; i < feature.bins.size(); ++i) {
      feature.uncommon[listed] = static_cast<int>(i);
      listed += feature.bins[i] != feature.commonest ? 1 : 0;
    }
    feature.uncommon.pop_back();
  }
  return feature;
}

// The larger of the intra-cluster correlations of a feature's value (for a
// factor, of its commonest level) and of its being missing.
double clustering_of(const Feature& feature, const TrainingSet& set,
                     double cluster_size) {
  const Index count = feature.missing_bin();
  std::array<Vector, 2> codings = {Vector::Unit(count + 1, feature.commonest),
                                   Vector::Unit(count + 1, count)};
  if (feature.ordered) codings[0] << feature.position, 0;
  double effect = 1;
  Vector values(set.size());
  for (Vector& coding : codings) {
    coding.array() -= coding.dot(feature.share);
    if (coding.cwiseAbs().dot(feature.share) == 0) continue;
    for (Index i = 0; i < set.size(); ++i)
      values[i] = set.weight[i] * coding[feature.bins[i]];
    effect = std::max(effect, set.design_effect(values));
  }
  return effect > 1 ? (effect - 1) / (std::max(effect, cluster_size) - 1) : 0;
}

// Every fifth cluster, or row, of each arm. The result is by position.
std::vector<bool> choose_judges(const LearningTask& task,
                                const Rows& positions) {
  constexpr int kOneIn = 5;
  std::vector<bool> judges(task.arm.size());
  std::vector<int> turn_of(task.cluster.empty() ? 0 : task.arm.size());
  std::vector<int> turns(task.arms);
  for (const int position : positions) {
    int own = 0;
    int& turn = turn_of.empty() ? own : turn_of[task.cluster[position]];
    if (turn == 0) turn = ++turns[task.arm[position]];
    judges[position] = turn % kOneIn == 0;
  }
  return judges;
}

// Sets the limits of predictions. A gaussian response is standardised. Any
// other is shrunk by one row an arm, so that no fit runs off to infinity where
// there are no events.
void condition_response(TrainingSet& set) {
  const double total = set.weight.sum();
  const double sum = set.weight.dot(set.response);
  const double least = set.response.minCoeff();
  const double most = set.response.maxCoeff();
  if (set.family == Family::gaussian) {
    set.lowest = least - kMargin * (most - least);
    set.highest = most + kMargin * (most - least);
    set.origin = sum / total;
    set.response.array() -= set.origin;
    set.unit = std::sqrt(set.weight.dot(set.response.cwiseAbs2()) / total);
    if (set.unit > 0) set.response /= set.unit;
    return;
  }
  const double mean = (sum + 0.5) / (total + 1);
  for (const Range rows : set.rows_of) {
    auto response = part(set.response, rows).array();
    response += (mean - response) / (part(set.weight, rows).sum() + 1);
  }
  const bool is_count = set.family == Family::poisson;
  set.lowest = is_count ? 0 : set.response.minCoeff();
  set.highest = set.response.maxCoeff() * (is_count ? 1 + kMargin : 1);
}

// Brings each arm's positions together, and returns their ranges.
std::vector<Range> sort_by_arm(const LearningTask& task, Rows& positions) {
  std::vector<Range> ranges;
  auto first = positions.begin();
  for (const int arm : fitting_order(task, positions)) {
    const auto last = std::stable_partition(
        first, positions.end(),
        [&](int position) { return task.arm[position] == arm; });
    ranges.push_back({first - positions.begin(), last - first});
    first = last;
  }
  return ranges;
}

BinnedColumn arm_column(const TrainingSet& set) {
  BinnedColumn column{
      {}, Vector::LinSpaced(set.arms(), 0, set.arms() - 1), set.arms() <= 2};
  for (int arm = 0; arm < set.arms(); ++arm)
    column.bins.resize(set.rows_of[arm].end(), static_cast<Bin>(arm));
  return column;
}

}  // namespace

std::vector<int> fitting_order(const LearningTask& task,
                               const Rows& positions) {
  std::vector<int> order(task.arms);
  std::iota(order.begin(), order.end(), 0);
  if (task.arms == 2) return order;
  auto unseen = order.begin();
  for (auto at = positions.begin();
       at != positions.end() && unseen != order.end(); ++at) {
    const auto found = std::find(unseen, order.end(), task.arm[*at]);
    if (found != order.end()) std::iter_swap(unseen++, found);
  }
  return order;
}

TrainingSet::TrainingSet(const BinnedTable& table, const LearningTask& task,
                         Rows positions, ThreadPool& pool)
    : family(task.family),
      by_arm(task.by_arm),
      response(positions.size()),
      weight(positions.size()) {
  const std::vector<bool> chosen = choose_judges(task, positions);
  rows_of = by_arm ? sort_by_arm(task, positions)
                   : std::vector<Range>{Range{0, size()}};
  std::vector<int> code_of(task.cluster.empty() ? 0 : task.arm.size());
  for (Index i = 0; i < size(); ++i) {
    const int position = positions[i];
    response[i] = task.response[position];
    weight[i] = task.weight.size() > 0 ? task.weight[position] : 1;
    judges.push_back(chosen[position]);
    if (code_of.empty()) continue;
    int& code = code_of[task.cluster[position]];
    if (code == 0) code = ++clusters;
    cluster.push_back(code - 1);
  }
  is_weighted = weight.minCoeff() < weight.maxCoeff();
  weight *= weight.sum() / weight.squaredNorm();
  for (int arm = 0; arm < arms(); ++arm) {
    arm_share.push_back(part(weight, rows_of[arm]).sum() / weight.sum());
    if (arms() > 2 || arm == 1) modified_arms.push_back(arm);
  }
  condition_response(*this);

  for (const BinnedColumn& column : table) {
    pool.checkpoint();
    features.push_back(describe(take_rows(column, positions), family));
  }
  if (by_arm) features.push_back(describe(arm_column(*this), family));
  if (clusters == 0) return;
  const double cluster_size = design_effect(weight);
  for (Feature& feature : features) {
    pool.checkpoint();
    feature.clustering = clustering_of(feature, *this, cluster_size);
  }
}

double TrainingSet::design_effect(const Vector& values) const {
  if (clusters == 0) return 1;
  Vector sums = Vector::Zero(clusters);
  for (Index i = 0; i < size(); ++i) sums[cluster[i]] += values[i];
  const double squares = values.squaredNorm();
  return squares > 0 ? sums.squaredNorm() / squares : 1;
}

}  // namespace causalit
