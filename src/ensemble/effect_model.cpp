#include "ensemble/effect_model.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace causalit::ensemble {
namespace {

double value_at(const CodeCurve& curve, const CodedTable& table, int row) {
  return curve.values[table.columns[curve.column].codes[row]];
}

void add_product(std::vector<CurveProduct>& products, CurveProduct product,
                 double times) {
  for (double& value : product[0].values) value *= times;
  for (CurveProduct& known : products) {
    if (product.size() > 1 || known.size() > 1 ||
        known[0].column != product[0].column)
      continue;
    for (std::size_t code = 0; code < known[0].values.size(); ++code)
      known[0].values[code] += product[0].values[code];
    return;
  }
  products.push_back(std::move(product));
}

}  // namespace

void EffectModel::add(const EffectModel& other, double times) {
  constant += times * other.constant;
  for (const CurveProduct& product : other.products)
    add_product(products, product, times);
  const auto first = static_cast<int>(nodes.size());
  for (const int root : other.roots) roots.push_back(first + root);
  for (TreeNode node : other.nodes) {
    node.left += first;
    node.value *= times;
    if (node.by_level) node.cut += static_cast<int>(goes_right.size());
    nodes.push_back(node);
  }
  goes_right.insert(goes_right.end(), other.goes_right.begin(),
                    other.goes_right.end());
}

int EffectModel::child_of(const CodedTable& table, int at, int row) const {
  const TreeNode& node = nodes[at];
  return node.left + static_cast<int>(sends_right(
                         node, table.columns[node.column].codes[row]));
}

void EffectModel::predict(const CodedTable& table, const int* rows, int count,
                          double* effects) const {
  // A block's codes stay in cache while every tree reads them. Its rows go down
  // a tree together, so that none waits for the step before.
  constexpr int kBlock = 256;
  std::array<int, kBlock> at{};
  std::array<int, kBlock> moving{};
  for (int first = 0; first < count; first += kBlock) {
    const int size = std::min(kBlock, count - first);
    const int* block = rows + first;
    double* sums = effects + first;
    for (int i = 0; i < size; ++i) sums[i] += constant;
    for (const CurveProduct& product : products) {
      for (int i = 0; i < size; ++i) {
        double value = 1;
        for (const CodeCurve& curve : product)
          value *= value_at(curve, table, block[i]);
        sums[i] += value;
      }
    }
    for (const int root : roots) {
      at.fill(root);
      std::iota(moving.begin(), moving.end(), 0);
      for (int left = nodes[root].column < 0 ? 0 : size; left > 0;) {
        int kept = 0;
        for (int k = 0; k < left; ++k) {
          const int i = moving[k];
          at[i] = child_of(table, at[i], block[i]);
          moving[kept] = i;
          kept += static_cast<int>(nodes[at[i]].column >= 0);
        }
        left = kept;
      }
      for (int i = 0; i < size; ++i) sums[i] += nodes[at[i]].value;
    }
  }
}

void EffectModel::add_changes(const CodedTable& table, int row, int other,
                              double* changes) const {
  for (const CurveProduct& product : products) {
    for (const CodeCurve& changed : product) {
      double change =
          value_at(changed, table, other) - value_at(changed, table, row);
      for (const CodeCurve& curve : product) {
        if (&curve != &changed) change *= value_at(curve, table, row);
      }
      changes[changed.column] += change;
    }
  }
  // A column matters from the first node at which it turns the row aside.
  std::vector<int> turned;
  for (const int root : roots) {
    turned.clear();
    int at = root;
    while (nodes[at].column >= 0) {
      const int column = nodes[at].column;
      int aside = child_of(table, at, other);
      at = child_of(table, at, row);
      if (aside == at || std::count(turned.begin(), turned.end(), column) > 0)
        continue;
      turned.push_back(column);
      while (nodes[aside].column >= 0)
        aside =
            child_of(table, aside, nodes[aside].column == column ? other : row);
      changes[column] += nodes[aside].value;
    }
    for (const int column : turned) changes[column] -= nodes[at].value;
  }
}

}  // namespace causalit::ensemble
