#include "learners/additive_basis.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <memory>

namespace causalit {
namespace {

// An odd number, so that one falls on the median; 0 leaves a line alone.
int knots_per_covariate(const std::vector<Variable>& variables, Index rows,
                        int most_knots) {
  constexpr Index kRowsPerColumn = 3;
  constexpr Index kMostColumns = 400;
  constexpr Index kMostCells = 150'000'000;
  Index budget =
      std::min({rows / kRowsPerColumn, kMostColumns, kMostCells / rows});
  Index numeric = 0;
  for (const Variable& variable : variables) {
    budget -= std::max(1, variable.levels);
    numeric += variable.levels == 0 ? 1 : 0;
  }
  const auto knots = static_cast<int>(std::clamp<Index>(
      budget / std::max<Index>(1, 2 * numeric), 0, most_knots));
  return knots % 2 == 0 ? std::max(0, knots - 1) : knots;
}

// Distinct values above the smallest, at evenly spaced quantiles or, with
// `favour_tails`, at quantiles that crowd towards both ends.
std::vector<double> quantile_knots(const std::vector<double>& sorted, int count,
                                   bool favour_tails) {
  constexpr double kPi = 3.141592653589793;
  std::vector<double> knots;
  for (int i = 1; i <= count; ++i) {
    const double even = i / (count + 1.0);
    const double share = favour_tails ? (1 - std::cos(kPi * even)) / 2 : even;
    // The nudge keeps rounding in the share from moving a knot by one row.
    const double knot = sorted[static_cast<std::size_t>(
        share * static_cast<double>(sorted.size() - 1) + 1e-6)];
    if (knot > (knots.empty() ? sorted.front() : knots.back()))
      knots.push_back(knot);
  }
  return knots;
}

}  // namespace

AdditiveBasis::AdditiveBasis(const std::vector<Variable>& variables,
                             const Rows& rows, int most_knots, ThreadPool& pool)
    : variables_(variables), pool_(pool), scales_(variables.size()) {
  const int knots = knots_per_covariate(
      variables, static_cast<Index>(rows.size()), most_knots);
  for (int j = 0; j < static_cast<int>(variables.size()); ++j) {
    pool.checkpoint();
    std::vector<double> sorted;
    sorted.reserve(rows.size());
    for (const int row : rows) {
      if (!std::isnan(variables[j].values[row]))
        sorted.push_back(variables[j].values[row]);
    }
    if (sorted.empty()) continue;
    if (sorted.size() < rows.size())
      groups_.push_back({j, Shape::missing, {0}});
    std::sort(sorted.begin(), sorted.end());
    if (sorted.front() == sorted.back()) continue;
    if (variables[j].levels > 0) {
      add_factor(j, sorted);
    } else {
      add_numeric(j, sorted, knots);
    }
  }
}

void AdditiveBasis::add_factor(int variable,
                               const std::vector<double>& sorted) {
  std::vector<double> present;
  std::unique_copy(sorted.begin(), sorted.end(), std::back_inserter(present));
  // Steps let neighbouring levels borrow from each other; of two levels, one
  // step says everything.
  const bool as_steps = variables_[variable].ordered || present.size() == 2;
  if (as_steps) present.erase(present.begin());
  groups_.push_back(
      {variable, as_steps ? Shape::steps : Shape::levels, present});
}

void AdditiveBasis::add_numeric(int variable, const std::vector<double>& sorted,
                                int knots) {
  const Eigen::Map<const Vector> values(sorted.data(),
                                        static_cast<Index>(sorted.size()));
  const double centre = sorted[sorted.size() / 2];
  const double margin = (sorted.back() - sorted.front()) / 4;
  const double unit = (values.array() - centre).matrix().stableNorm() /
                      std::sqrt(static_cast<double>(values.size()));
  if (!(unit > 0)) return;
  scales_[variable] = {centre, unit, sorted.front() - margin,
                       sorted.back() + margin};
  groups_.push_back({variable, Shape::line, {centre}});

  const bool two_valued = *std::upper_bound(sorted.begin(), sorted.end(),
                                            sorted.front()) == sorted.back();
  if (two_valued) return;
  std::vector<double> hinges =
      quantile_knots(sorted, knots, /*favour_tails=*/true);
  if (!hinges.empty() && hinges.back() == sorted.back()) hinges.pop_back();
  if (!hinges.empty()) groups_.push_back({variable, Shape::hinges, hinges});
  const std::vector<double> steps =
      quantile_knots(sorted, knots, /*favour_tails=*/false);
  if (!steps.empty()) groups_.push_back({variable, Shape::steps, steps});
}

void AdditiveBasis::fill(const Group& group, const Rows& rows,
                         Eigen::Ref<Matrix> columns) const {
  const Scale& scale = scales_[group.variable];
  const double* values = variables_[group.variable].values;
  for (Index j = 0; j < columns.cols(); ++j) {
    pool_.checkpoint();
    const double knot = group.knots[j];
    const auto put = [&](const auto& shape) {
      std::transform(
          rows.begin(), rows.end(), columns.col(j).data(), [&](int row) {
            return std::isnan(values[row])
                       ? static_cast<double>(group.shape == Shape::missing)
                       : shape(values[row]);
          });
    };
    const auto beyond_knot = [&](double x) {
      return (std::clamp(x, scale.lowest, scale.highest) - knot) / scale.unit;
    };
    // Hinges open away from the centre, so that each tail bends on its own.
    const double outwards = knot < scale.centre ? -1 : 1;
    switch (group.shape) {
      case Shape::line:
        put(beyond_knot);
        break;
      case Shape::hinges:
        put([&](double x) { return std::max(0.0, outwards * beyond_knot(x)); });
        break;
      case Shape::steps:
        put([&](double x) { return static_cast<double>(x >= knot) - 0.5; });
        break;
      case Shape::levels:
        put([&](double x) { return static_cast<double>(x == knot); });
        break;
      case Shape::missing:
        put([](double) { return 0.0; });
        break;
    }
  }
}

ModelMatrix AdditiveBasis::evaluate(const Rows& rows) const {
  Index width = 1;
  for (const Group& group : groups_)
    width += static_cast<Index>(group.knots.size());
  const auto matrix =
      std::make_shared<Matrix>(static_cast<Index>(rows.size()), width);
  matrix->col(0).setOnes();
  Index first = 1;
  for (const Group& group : groups_) {
    const auto count = static_cast<Index>(group.knots.size());
    fill(group, rows, matrix->middleCols(first, count));
    first += count;
  }
  return {{matrix, matrix}};
}

}  // namespace causalit
