#include "tree/sorted_rows.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "base/huge_pages.h"
#include "base/sort.h"

namespace causalit {
namespace {

std::unique_ptr<Entry[]> sort_by(const Variable& variable, const Rows& rows) {
  auto order = large_array<Entry>(static_cast<Index>(rows.size()));
  sort_rows(variable.values, rows, order.get());
  return order;
}

// moves[p] is the new position of p, doubled, plus 1 if it goes right. No
// branch depends on the side, which is unpredictable.
void partition(Entry* order, const std::uint32_t* moves, Index size,
               Index left_size) {
  const auto right = large_array<Entry>(size - left_size + 1);
  Index lefts = 0;
  Index rights = 0;
  // Bit 0 for the left child and bit 1 for the right: has the value changed
  // since its last row?
  std::uint32_t changed = 0;
  for (Index i = 0; i < size; ++i) {
    const Entry entry = order[i];
    const std::uint32_t move = moves[entry.position()];
    const std::uint32_t side = move & 1U;
    changed |= 3U * static_cast<std::uint32_t>(entry.opens_value());
    const Entry moved(move >> 1U, (changed >> side & 1U) != 0);
    changed &= 2U >> side;
    order[lefts] = moved;
    right[rights] = moved;
    lefts += 1 - side;
    rights += side;
  }
  std::copy(right.get(), right.get() + rights, order + lefts);
}

}  // namespace

SortedRows::SortedRows(const std::vector<Variable>& variables, Rows rows,
                       ThreadPool& pool)
    : variables_(variables),
      pool_(pool),
      rows_(std::move(rows)),
      orders_(variables.size()) {
  const auto cells = static_cast<double>(rows_.size() * variables.size());
  pool.for_each(static_cast<int>(variables.size()), 100 * cells, [&](int j) {
    if (variables[j].ordered) orders_[j] = sort_by(variables[j], rows_);
  });
}

Rows SortedRows::rows(Range node) const {
  return {rows_.begin() + node.begin, rows_.begin() + node.end()};
}

Index SortedRows::split(Range node, const Split& split, Index min_size) {
  const Variable& variable = variables_[split.variable];
  int* rows = rows_.data() + node.begin;
  const auto moves = large_array<std::uint32_t>(node.size);
  Rows right;
  std::uint32_t left_size = 0;
  for (Index i = 0; i < node.size; ++i) {
    if (split.goes_left(variable, rows[i])) {
      moves[i] = 2 * left_size;
      rows[left_size++] = rows[i];
    } else {
      moves[i] = 2 * static_cast<std::uint32_t>(right.size()) + 1;
      right.push_back(rows[i]);
    }
  }
  std::copy(right.begin(), right.end(), rows + left_size);
  if (std::max<Index>(left_size, node.size - left_size) < min_size)
    return left_size;
  const auto cells = static_cast<double>(node.size * orders_.size());
  pool_.for_each(static_cast<int>(orders_.size()), 10 * cells, [&](int j) {
    if (orders_[j])
      partition(orders_[j].get() + node.begin, moves.get(), node.size,
                left_size);
  });
  return left_size;
}

}  // namespace causalit
