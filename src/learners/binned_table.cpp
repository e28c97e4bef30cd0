#include "learners/binned_table.h"

#include <algorithm>
#include <cmath>

namespace causalit {
namespace {

// Up to `most` of the values, and the two extremes.
std::vector<double> sorted_sample(const double* values, const Rows& rows,
                                  std::size_t most) {
  std::vector<double> sample;
  sample.reserve(rows.size());
  for (const int row : rows) {
    if (!std::isnan(values[row])) sample.push_back(values[row]);
  }
  const std::size_t size = sample.size();
  if (size > most) {
    const auto [lowest, highest] =
        std::minmax_element(sample.begin(), sample.end());
    const std::array<double, 2> ends = {*lowest, *highest};
    for (std::size_t i = 0; i < most; ++i) sample[i] = sample[i * size / most];
    sample.resize(most);
    sample.insert(sample.end(), ends.begin(), ends.end());
  }
  std::sort(sample.begin(), sample.end());
  return sample;
}

// The least value of each bin but the first.
std::vector<double> numeric_edges(std::vector<double> sorted, int most_bins) {
  if (sorted.empty()) return {};
  const int half = most_bins / 2;
  std::vector<double> edges;
  for (int i = 0; i < half; ++i) {
    const auto quantile = sorted.begin() + i * sorted.size() / half;
    edges.push_back(*quantile);
    // A value that fills a bin has it alone.
    const auto next = std::upper_bound(quantile, sorted.end(), *quantile);
    if (next != sorted.end() &&
        (next - quantile) * half > static_cast<Index>(sorted.size()))
      edges.push_back(*next);
    // The offset keeps rounding from moving whole numbers across an edge.
    const double share = (i + 0.5772) / half;
    edges.push_back((1 - share) * sorted.front() + share * sorted.back());
  }
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  if (static_cast<int>(sorted.size()) <= most_bins) return sorted;
  std::sort(edges.begin(), edges.end());
  return edges;
}

// std::upper_bound, without branches to mispredict.
Index count_at_most(const std::vector<double>& edges, double value) {
  const double* first = edges.data();
  for (std::size_t size = edges.size(); size > 1; size -= size / 2)
    first += first[size / 2] <= value ? size / 2 : 0;
  return first - edges.data() + (*first <= value ? 1 : 0);
}

BinnedColumn bin_variable(const Variable& variable, const Rows& rows,
                          int most_bins) {
  const bool is_factor = variable.levels > 0;
  const std::vector<double> edges =
      is_factor ? std::vector<double>()
                : numeric_edges(sorted_sample(variable.values, rows,
                                              std::size_t{8} * most_bins),
                                most_bins);
  const Index slots =
      1 + (is_factor ? variable.levels : static_cast<Index>(edges.size()));
  BinnedColumn column{std::vector<Bin>(rows.size()), {}, variable.ordered};
  Vector sums = Vector::Zero(slots);
  std::vector<int> counts(slots);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double value = variable.values[rows[i]];
    Index slot = slots;
    if (!std::isnan(value)) {
      slot =
          is_factor ? static_cast<Index>(value) : count_at_most(edges, value);
      sums[slot] += value;
      ++counts[slot];
    }
    column.bins[i] = static_cast<Bin>(slot);
  }
  std::vector<Bin> bin_of(slots + 1);
  Bin used = 0;
  for (Index slot = 0; slot < slots; ++slot) {
    bin_of[slot] = used;
    if (counts[slot] > 0) sums[used++] = sums[slot] / counts[slot];
  }
  bin_of[slots] = used;
  for (Bin& bin : column.bins) bin = bin_of[bin];
  column.centres = sums.head(used);
  column.ordered = column.ordered || used <= 2;
  return column;
}

}  // namespace

BinnedTable bin_variables(const std::vector<Variable>& variables,
                          const Rows& rows, ThreadPool& pool, int most_bins) {
  // The bias from a step that falls inside a bin must shrink as fast as the
  // standard errors do, so bins grow with the square root of the rows.
  const auto size = static_cast<double>(rows.size());
  if (most_bins == 0) {
    most_bins = static_cast<int>(
        std::clamp(std::min(size / 4, 7 * std::sqrt(size)), 24.0, 8000.0));
  }
  BinnedTable table(variables.size());
  pool.for_each(
      static_cast<int>(table.size()),
      20.0 * static_cast<double>(rows.size() * table.size()),
      [&](int j) { table[j] = bin_variable(variables[j], rows, most_bins); });
  return table;
}

BinnedColumn take_rows(const BinnedColumn& column, const Rows& positions) {
  BinnedColumn taken{std::vector<Bin>(positions.size()), column.centres,
                     column.ordered};
  std::transform(positions.begin(), positions.end(), taken.bins.begin(),
                 [&](int position) { return column.bins[position]; });
  return taken;
}

BinnedTable take_rows(const BinnedTable& table, const Rows& positions) {
  BinnedTable taken;
  for (const BinnedColumn& column : table)
    taken.push_back(take_rows(column, positions));
  return taken;
}

}  // namespace causalit
