#include "ensemble/coded_table.h"

#include <algorithm>
#include <numeric>

namespace causalit::ensemble {

ScoredRows::ScoredRows(const CodedTable& whole, const Scores& scores,
                       const std::vector<int>& rows)
    : table{static_cast<int>(rows.size()), whole.columns},
      inflation(whole.width(), 1),
      codes_(rows.size() * whole.columns.size()) {
  Code* next = codes_.data();
  for (CodedColumn& column : table.columns) {
    const Code* source = column.codes;
    column.codes = next;
    for (const int row : rows) *next++ = source[row];
  }
  for (const int row : rows) {
    v.push_back(scores.v[row]);
    total += scores.v[row];
    effect += scores.z[row];
  }
  effect = total > 0 ? effect / total : 0;
  for (const int row : rows)
    residual.push_back(scores.z[row] - effect * scores.v[row]);
  // Without a floor, rounding error would pass for a signal in exact data.
  least_dispersion_ =
      1e-4 * dispersion(residual) + 1e-20 * effect * effect + 1e-200;
  if (scores.cluster != nullptr && total > 0)
    measure_inflation(scores.cluster, rows);
}

double ScoredRows::dispersion(const Values& residuals) const {
  const double squares = std::inner_product(residuals.begin(), residuals.end(),
                                            residuals.begin(), 0.0);
  return std::max(total > 0 ? squares / total : 0, least_dispersion_);
}

void ScoredRows::measure_inflation(const int* cluster,
                                   const std::vector<int>& rows) {
  int clusters = 0;
  for (const int row : rows) clusters = std::max(clusters, cluster[row]);
  std::vector<ScoreSums> by_cluster;
  for (int j = 0; j < table.width(); ++j) {
    const Code* codes = table.columns[j].codes;
    const double mean =
        std::inner_product(v.begin(), v.end(), codes, 0.0) / total;
    by_cluster.assign(clusters + 1, {});
    ScoreSums all;
    double apart = 0;
    for (int i = 0; i < table.size; ++i) {
      const double x = codes[i] - mean;
      const ScoreSums row{x * residual[i], x * x * v[i]};
      by_cluster[cluster[rows[i]]].add(row);
      all.add(row);
      apart += row.z * row.z;
    }
    if (!(apart > 0)) continue;
    // A real trend is taken out, or it would count as clustering.
    double together = 0;
    for (const ScoreSums& sums : by_cluster) {
      const double left = sums.z - sums.v * all.z / all.v;
      together += left * left;
    }
    inflation[j] = std::max(1.0, together / apart);
  }
}

}  // namespace causalit::ensemble
