// The order in which some rows' follow-up ends.
#pragma once

#include <cstdint>
#include <vector>

#include "base/types.h"

namespace causalit {

// Endings at the same time happen in this order, as in the Kaplan-Meier and
// Aalen-Johansen estimators.
enum Ending : std::uint8_t { kEvent, kCompeting, kCensored, kReachedHorizon };

// By row of the study, and owned by the caller. No time is beyond the horizon.
struct FollowUp {
  Index size = 0;
  const double* time = nullptr;
  const int* ending = nullptr;
  const int* arm = nullptr;
  const double* weight = nullptr;
  double horizon = 0;
  int arms = 2;
};

// A tick is one kind of ending at one time. With the ticks numbered in order, a
// row is at risk at every tick up to its own, and ties need no further rule.
class Timeline {
 public:
  struct Tick {
    double time;
    int ending;
    Range rows;  // Positions in rows().
  };

  Timeline(const FollowUp& follow_up, Rows rows);

  const FollowUp& follow_up() const { return follow_up_; }
  const Rows& rows() const { return rows_; }
  const std::vector<Tick>& ticks() const { return ticks_; }
  Index size() const { return static_cast<Index>(ticks_.size()); }
  Index tick_of(int row) const { return tick_of_[row]; }

 private:
  FollowUp follow_up_;
  Rows rows_;
  std::vector<Tick> ticks_;
  std::vector<int> tick_of_;
};

// A run of ticks that is treated as one step, so that a row costs the same
// however many distinct times there are.
struct Cell {
  Range ticks;
  // Where the cell's censoring is taken to happen: at the middle one.
  Index node;
};

// About `count` cells, each with a small share of the events, of the censoring
// and of the time. The last has the last tick for its node.
std::vector<Cell> divide_into_cells(const Timeline& timeline, int count);

}  // namespace causalit
