// Covariates as one-byte codes, and the scored rows that a member learns from.
#pragma once

#include <cstdint>
#include <vector>

namespace causalit::ensemble {

// Code 0 is a missing value, or a level that the fit never saw.
using Code = std::uint8_t;
constexpr int kCodes = 256;

using Values = std::vector<double>;

struct CodedColumn {
  const Code* codes = nullptr;
  int count = 1;  // Of codes, 0 included.
  bool ordered = true;
};

struct CodedTable {
  int size = 0;
  std::vector<CodedColumn> columns;

  int width() const { return static_cast<int>(columns.size()); }
};

// The effect in any set of rows is its sum of `z` over its sum of `v`.
struct Scores {
  const double* z = nullptr;
  const double* v = nullptr;
  const int* cluster = nullptr;  // Numbered from 1, if any.
};

struct ScoreSums {
  double z = 0;
  double v = 0;

  void add(const ScoreSums& other) {
    z += other.z;
    v += other.v;
  }
};

// A copy of some rows, so that passes over them read memory in order.
class ScoredRows {
 public:
  ScoredRows(const CodedTable& whole, const Scores& scores,
             const std::vector<int>& rows);
  ScoredRows(const ScoredRows&) = delete;
  ScoredRows& operator=(const ScoredRows&) = delete;

  // The variance of a sum of `residuals`, for each unit of its sum of `v`.
  double dispersion(const Values& residuals) const;

  CodedTable table;
  double effect = 0;
  Values v;
  double total = 0;  // Of `v`.
  Values residual;   // z - effect * v
  // How many times clusters inflate the variance of a trend in each column.
  Values inflation;

 private:
  void measure_inflation(const int* cluster, const std::vector<int>& rows);

  std::vector<Code> codes_;
  double least_dispersion_ = 0;
};

}  // namespace causalit::ensemble
