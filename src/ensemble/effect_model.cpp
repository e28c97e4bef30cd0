#include "ensemble/effect_model.h"

#include <algorithm>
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

struct PredictedBlock {
  const CodedTable& table;
  const int* rows = nullptr;
  double* sums = nullptr;
};

// Writes the places that go left at the front of `divided`, and the others at
// its back. Returns the number that go left.
template <typename GoesRight>
int divide_places(const int* places, int count, int* divided,
                  GoesRight goes_right) {
  int left = 0;
  for (int k = 0; k < count; ++k) {
    // Writing at both ends avoids a branch that cannot be predicted.
    const int place = places[k];
    const bool right = goes_right(place);
    divided[left] = place;
    divided[count - 1 - k + left] = place;
    left += static_cast<int>(!right);
  }
  return left;
}

// Sends some of a block's rows down from node `at` together, so that each node
// is read once. Both `places` and `spare` are overwritten.
void add_leaves(const EffectModel& model, int at, const PredictedBlock& block,
                int* places, int* spare, int count) {
  if (count == 0) return;
  const TreeNode node = model.nodes[at];
  if (node.column < 0) {
    for (int k = 0; k < count; ++k) block.sums[places[k]] += node.value;
    return;
  }
  const Code* codes = block.table.columns[node.column].codes;
  const int left = divide_places(places, count, spare, [&](int place) {
    return model.sends_right(node, codes[block.rows[place]]);
  });
  add_leaves(model, node.left, block, spare, places, left);
  add_leaves(model, node.left + 1, block, spare + left, places + left,
             count - left);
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
  // A block's codes stay in cache while every tree reads them.
  constexpr int kBlock = 4096;
  std::vector<int> places(std::min(kBlock, count));
  std::vector<int> spare(places.size());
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
      std::iota(places.begin(), places.end(), 0);
      add_leaves(*this, root, {table, block, sums}, places.data(), spare.data(),
                 size);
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
