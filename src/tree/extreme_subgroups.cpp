#include "tree/extreme_subgroups.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/sort.h"

namespace causalit {
namespace {

// With more levels than this, they are taken in the order of their effects.
constexpr std::size_t kMostLevelsCombined = 10;

using Extremes = std::array<ExtremeSubgroup, 2>;

// A subgroup that gains and loses rows.
class RunningSubgroup {
 public:
  RunningSubgroup(const SubgroupSearch& search, const Clusters* clusters)
      : search_(search), clusters_(clusters) {
    if (clusters == nullptr) return;
    for (const DesignTerm& term : clusters->terms())
      totals_.emplace_back(Eigen::Matrix2Xd::Zero(2, term.count()));
  }

  // `sign` is 1 to add a row, and -1 to take it out.
  void move(Index position, int sign) {
    const Eigen::Vector2d row(search_.numerator[position],
                              search_.denominator[position]);
    size_ += sign;
    for (const int side : kArms)
      sides_[side] += search_.side[position] == side ? sign : 0;
    sums_ += sign * row;
    if (clusters_ == nullptr) products_[0] += sign * products_of(row);
    for (std::size_t k = 0; k < totals_.size(); ++k) {
      const DesignTerm& term = clusters_->terms()[k];
      term.for_groups_of(position, [&](Index group, double loading) {
        auto total = totals_[k].col(group);
        const Eigen::Vector3d before = products_of(total);
        total += sign * loading * row;
        products_[k] += term.factor[group] * (products_of(total) - before);
      });
    }
  }

  // How far its interval reaches down, and up.
  std::array<double, 2> reach() const {
    if (size_ < search_.least_rows ||
        std::min(sides_[kControl], sides_[kTreated]) < search_.least_of_side)
      return {-kInfinity, -kInfinity};
    if (!(sums_[1] > 0) || (search_.is_ratio && !(sums_[0] > 0)))
      return {kInfinity, kInfinity};
    const double effect = sums_[0] / sums_[1];
    std::array<double, kMostDesignTerms> parts{};
    for (std::size_t k = 0; k < parts.size(); ++k)
      parts[k] =
          products_[k].dot(Eigen::Vector3d(1, -2 * effect, effect * effect));
    const double variance = clusters_ != nullptr
                                ? clusters_->variance_from(parts)
                                : std::max(0.0, parts[0]);
    // The first term by which Student's quantile exceeds the normal one.
    const double freedom =
        std::max(1.0, sums_[1] * sums_[1] / products_[0][2] - 1);
    const double z = search_.quantile;
    const double margin = z * (1 + (z * z + 1) / (4 * freedom)) *
                          std::sqrt(variance) / sums_[search_.is_ratio ? 0 : 1];
    const double centre = search_.is_ratio ? std::log(effect) : effect;
    return {margin - centre, margin + centre};
  }

 private:
  static Eigen::Vector3d products_of(const Eigen::Vector2d& pair) {
    return {pair[0] * pair[0], pair[0] * pair[1], pair[1] * pair[1]};
  }

  const SubgroupSearch& search_;
  const Clusters* clusters_;
  int size_ = 0;
  std::array<int, 2> sides_ = {0, 0};
  Eigen::Vector2d sums_ = Eigen::Vector2d::Zero();
  std::vector<Eigen::Matrix2Xd> totals_;
  std::array<Eigen::Vector3d, kMostDesignTerms> products_ = {
      Eigen::Vector3d::Zero(), Eigen::Vector3d::Zero(),
      Eigen::Vector3d::Zero()};
};

// A variable's rows, in runs that share a value. Missing values are the last.
struct ValueRuns {
  ValueRuns(const Variable& variable, const Rows& rows) : order(rows.size()) {
    sort_rows(variable.values, rows, order.data());
    for (Index i = 0; i < static_cast<Index>(order.size()); ++i) {
      if (order[i].opens_value()) runs.push_back({i, 0});
      ++runs.back().size;
    }
    has_missing = std::isnan(variable.values[rows[order.back().position()]]);
  }

  template <class Visit>
  void for_rows(Range run, const Visit& visit) const {
    for (Index i = run.begin; i < run.end(); ++i)
      visit(static_cast<int>(order[i].position()));
  }

  std::vector<Entry> order;
  std::vector<Range> runs;
  bool has_missing;
};

// Runs enter the subgroup in this sequence, and leave it if they come again.
void walk(const ValueRuns& values, const std::vector<int>& sequence,
          RunningSubgroup subgroup, Extremes& extremes) {
  std::vector<bool> inside(values.runs.size());
  std::array<std::size_t, 2> steps = {0, 0};
  for (std::size_t step = 0; step < sequence.size(); ++step) {
    const int run = sequence[step];
    inside[run].flip();
    values.for_rows(values.runs[run], [&](int position) {
      subgroup.move(position, inside[run] ? 1 : -1);
    });
    const std::array<double, 2> reach = subgroup.reach();
    for (const int end : {0, 1}) {
      if (!(reach[end] > extremes[end].reach)) continue;
      extremes[end].reach = reach[end];
      steps[end] = step + 1;
    }
  }
  for (const int end : {0, 1}) {
    if (steps[end] == 0) continue;
    inside.assign(inside.size(), false);
    for (std::size_t step = 0; step < steps[end]; ++step)
      inside[sequence[step]].flip();
    Rows& positions = extremes[end].positions;
    positions.clear();
    for (std::size_t run = 0; run < inside.size(); ++run) {
      if (inside[run])
        values.for_rows(values.runs[run],
                        [&](int i) { positions.push_back(i); });
    }
  }
}

// Gray's code visits every set of levels, and moves the smallest most often.
std::vector<int> every_set_of(const ValueRuns& values, std::vector<int> runs) {
  std::stable_sort(runs.begin(), runs.end(), [&](int a, int b) {
    return values.runs[a].size < values.runs[b].size;
  });
  std::vector<int> sequence;
  for (const int run : runs) {
    const std::vector<int> before = sequence;
    sequence.push_back(run);
    sequence.insert(sequence.end(), before.begin(), before.end());
  }
  return sequence;
}

void sort_by_effect(const ValueRuns& values, const SubgroupSearch& search,
                    std::vector<int>& runs) {
  std::vector<double> effects;
  for (const Range run : values.runs) {
    std::array<double, 2> sums = {0, 0};
    values.for_rows(run, [&](int i) {
      sums[0] += search.numerator[i];
      sums[1] += search.denominator[i];
    });
    effects.push_back(sums[1] > 0 ? sums[0] / sums[1] : 0);
  }
  std::stable_sort(runs.begin(), runs.end(),
                   [&](int a, int b) { return effects[a] < effects[b]; });
}

Extremes extremes_of(const Variable& variable, const SubgroupSearch& search,
                     const RunningSubgroup& empty) {
  const ValueRuns values(variable, search.rows);
  std::vector<int> runs(values.runs.size());
  std::iota(runs.begin(), runs.end(), 0);
  Extremes extremes;
  if (!variable.ordered && runs.size() <= kMostLevelsCombined) {
    walk(values, every_set_of(values, runs), empty, extremes);
    return extremes;
  }
  const int last = runs.back();
  if (values.has_missing) runs.pop_back();
  if (!variable.ordered) sort_by_effect(values, search, runs);
  for (int direction = 0; direction < 2; ++direction) {
    walk(values, runs, empty, extremes);
    if (values.has_missing) {
      std::vector<int> with_missing = {last};
      with_missing.insert(with_missing.end(), runs.begin(), runs.end());
      walk(values, with_missing, empty, extremes);
    }
    std::reverse(runs.begin(), runs.end());
  }
  return extremes;
}

}  // namespace

Extremes extreme_subgroups(const SubgroupSearch& search, ThreadPool& pool) {
  std::optional<Clusters> clusters;
  if (search.sampling.cluster != nullptr)
    clusters.emplace(search.sampling, search.rows);
  const RunningSubgroup empty(search, clusters ? &*clusters : nullptr);
  const auto count = static_cast<int>(search.variables.size());
  std::vector<Extremes> by_variable(count);
  pool.for_each(
      count, 200 * static_cast<double>(search.rows.size()) * count, [&](int j) {
        by_variable[j] = extremes_of(search.variables[j], search, empty);
      });
  Extremes best;
  for (int j = 0; j < count; ++j) {
    for (const int end : {0, 1}) {
      if (!(by_variable[j][end].reach > best[end].reach)) continue;
      best[end] = std::move(by_variable[j][end]);
      best[end].variable = j;
    }
  }
  return best;
}

}  // namespace causalit
