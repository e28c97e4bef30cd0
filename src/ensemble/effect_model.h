// The one form in which every member is kept: a constant, plus products of
// curves, plus trees. Sums and multiples of such models have the same form.
#pragma once

#include <vector>

#include "ensemble/coded_table.h"

namespace causalit::ensemble {

struct CodeCurve {
  int column = 0;
  Values values;  // By code.
};

// One curve alone is a main effect.
using CurveProduct = std::vector<CodeCurve>;

struct TreeNode {
  int column = -1;  // None at a leaf.
  int left = 0;     // The right child follows it.
  // Codes from `cut` go right. With `by_level`, it is instead where the
  // column's codes start in `goes_right`.
  int cut = 0;
  bool by_level = false;
  bool missing_right = false;
  double value = 0;
};

struct EffectModel {
  void add(const EffectModel& other, double times);

  bool sends_right(const TreeNode& node, Code code) const {
    if (node.by_level) return goes_right[node.cut + code] != 0;
    return code == 0 ? node.missing_right : code >= node.cut;
  }

  // Adds the effects of `count` rows to `effects`.
  void predict(const CodedTable& table, const int* rows, int count,
               double* effects) const;

  // For each column, adds to `changes` how far the effect of `row` would move
  // if it had the value of `other` in that column alone.
  void add_changes(const CodedTable& table, int row, int other,
                   double* changes) const;

  double constant = 0;
  std::vector<CurveProduct> products;
  std::vector<int> roots;
  std::vector<TreeNode> nodes;
  std::vector<Code> goes_right;

 private:
  int child_of(const CodedTable& table, int at, int row) const;
};

}  // namespace causalit::ensemble
