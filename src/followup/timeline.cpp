#include "followup/timeline.h"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

namespace causalit {
namespace {

Index middle_censoring(const Timeline& timeline, Range ticks) {
  const auto censored_at = [&](Index tick) {
    const Timeline::Tick& at = timeline.ticks()[tick];
    return at.ending == kCensored ? at.rows.size : 0;
  };
  Index total = 0;
  for (Index tick = ticks.begin; tick < ticks.end(); ++tick)
    total += censored_at(tick);
  Index passed = 0;
  for (Index tick = ticks.begin; total > 0; ++tick) {
    passed += censored_at(tick);
    if (2 * passed >= total) return tick;
  }
  return ticks.end() - 1;
}

}  // namespace

Timeline::Timeline(const FollowUp& follow_up, Rows rows)
    : follow_up_(follow_up), rows_(std::move(rows)), tick_of_(follow_up.size) {
  const auto key = [&](int row) {
    return std::tuple(follow_up.time[row], follow_up.ending[row], row);
  };
  std::sort(rows_.begin(), rows_.end(),
            [&](int a, int b) { return key(a) < key(b); });
  Index position = 0;
  for (const int row : rows_) {
    const double time = follow_up.time[row];
    const int ending = follow_up.ending[row];
    if (ticks_.empty() || ticks_.back().time != time ||
        ticks_.back().ending != ending) {
      ticks_.push_back({time, ending, Range{position, 0}});
    }
    ++ticks_.back().rows.size;
    ++position;
    tick_of_[row] = static_cast<int>(ticks_.size()) - 1;
  }
}

std::vector<Cell> divide_into_cells(const Timeline& timeline, int count) {
  const std::vector<Timeline::Tick>& ticks = timeline.ticks();
  std::array<double, 4> totals = {};
  for (const Timeline::Tick& tick : ticks)
    totals[tick.ending] += static_cast<double>(tick.rows.size);
  // The shares of the time, and of each way to end before the horizon, add up
  // to one each.
  const auto measures =
      1 + std::count_if(totals.begin(), totals.begin() + kReachedHorizon,
                        [](double total) { return total > 0; });
  const double room =
      timeline.size() <= count ? 0 : static_cast<double>(measures) / count;

  std::vector<Cell> cells;
  double filled = 0;
  for (Index i = 0; i < timeline.size(); ++i) {
    const double gap = i == 0 ? 0 : ticks[i].time - ticks[i - 1].time;
    const double share =
        static_cast<double>(ticks[i].rows.size) / totals[ticks[i].ending];
    filled += gap / timeline.follow_up().horizon + share;
    if (i == 0 || i == timeline.size() - 1 || filled > room) {
      cells.push_back({Range{i, 0}, i});
      filled = share;
    }
    ++cells.back().ticks.size;
  }
  for (Cell& cell : cells) cell.node = middle_censoring(timeline, cell.ticks);
  return cells;
}

}  // namespace causalit
