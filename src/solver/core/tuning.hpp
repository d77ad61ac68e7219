// Every constant that steers the default solver. None affects whether an answer is right, only how
// soon it comes. After changing one, rerun the benchmarks on their tuning halves.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "solver/core/budget.hpp"

// A build with LOOPFOLD_TUNABLE takes them from the environment, as in
// LOOPFOLD_TUNING="first_turn=50000,local_percent=30", so that a benchmark can sweep them.
#ifdef LOOPFOLD_TUNABLE
#define LOOPFOLD_TUNED(Type, name, value) \
  inline const auto name = static_cast<Type>(setting(#name, value))
#else
#define LOOPFOLD_TUNED(Type, name, value) inline constexpr Type name = value
#endif

namespace loopfold::tuning {

double setting(std::string_view name, double otherwise);
/// Throws `Error` if the environment sets something that is no constant, or not to a number.
void require_known_settings();

inline constexpr std::int64_t millisecond = Budget::ticks_per_effort;  ///< About.

// The steps of `auto`

/// Above this many uses, a roomy II secures a schedule before the slower steps.
LOOPFOLD_TUNED(int, most_uses_placed_at_once, 100);
/// Up to this many operations, a pass is over sooner than pooling the units would be.
LOOPFOLD_TUNED(int, largest_loop_placed_unpooled, 24);
/// The packing bound gets one part in this many of the whole budget.
LOOPFOLD_TUNED(double, packing_share, 5);
/// Ticks. Each turn is half as long again as the one before.
LOOPFOLD_TUNED(std::int64_t, first_turn, millisecond / 2);
/// Ticks.
LOOPFOLD_TUNED(std::int64_t, longest_turn, 150 * millisecond);
/// Before a turn is this long, starting a thread costs more than it gains.
LOOPFOLD_TUNED(std::int64_t, first_threaded_turn, 2 * millisecond);
/// Ticks per operation that a goal gets, over at least two turns, before its stride shrinks.
LOOPFOLD_TUNED(std::int64_t, goal_patience, 6000);
/// What the stride is then divided by.
LOOPFOLD_TUNED(int, stride_shrinkage, 4);
/// A wider gap in the objective is bisected, as long as every answer has come at once.
LOOPFOLD_TUNED(int, narrow_gap, 16);
/// Without a schedule, the IIs tried are this many doublings of an eighth above the bound.
LOOPFOLD_TUNED(int, climbing_steps, 6);
/// Where the proof is the hard part, the local searches sit out shorter turns.
LOOPFOLD_TUNED(std::int64_t, first_local_turn, 4 * millisecond);
/// The breakout search's share of a turn there, on each front but the last.
LOOPFOLD_TUNED(int, local_percent, 25);
/// And below the best objective.
LOOPFOLD_TUNED(int, local_improvement_percent, 32);
/// Its share where the placement is hard: at the least II,
LOOPFOLD_TUNED(int, placement_percent, 25);
/// below the best II,
LOOPFOLD_TUNED(int, placement_descent_percent, 30);
/// at the objective's bound,
LOOPFOLD_TUNED(int, placement_bound_percent, 35);
/// and below the best objective.
LOOPFOLD_TUNED(int, placement_improvement_percent, 65);
/// What it keeps of those while it gains nothing.
LOOPFOLD_TUNED(int, faded_placement_percent, 50);
/// The exact search has a whole turn at the least II, and this share below the best II,
LOOPFOLD_TUNED(int, exact_descent_percent, 50);
/// at the objective's bound,
LOOPFOLD_TUNED(int, exact_bound_percent, 150);
/// and below the best objective.
LOOPFOLD_TUNED(int, exact_improvement_percent, 75);
/// The share of the register need in bounding the objective.
LOOPFOLD_TUNED(int, need_percent, 25);
/// A heuristic is given up after this many fruitless turns, if no exact search is left.
LOOPFOLD_TUNED(int, heuristic_patience, 40);
/// Per pair of operations: the first turn of the exact search, where others are favoured.
LOOPFOLD_TUNED(std::int64_t, model_ticks_per_pair, 30);
/// Up to this many operations, the exact search has the first turns to itself.
LOOPFOLD_TUNED(int, tiny_loop, 16);
/// Ticks per operation for a breakout search before the packing bound.
LOOPFOLD_TUNED(std::int64_t, opening_breakout, 3000);
/// Ticks per operation for the register need before that.
LOOPFOLD_TUNED(std::int64_t, opening_need, 6000);
/// Above this many operations, slots are packed first where that is possible.
LOOPFOLD_TUNED(int, least_repacked_loop, 40);
/// Its ticks per operation before the packing bound.
LOOPFOLD_TUNED(std::int64_t, opening_repack, 300);
/// Above this many operations, it replaces the breakout search and gets most of each turn.
LOOPFOLD_TUNED(int, large_packing, 150);

// Bounds

/// Sweeps of Bellman-Ford before the passes of Goldberg and Radzik take over.
LOOPFOLD_TUNED(int, most_path_sweeps, 12);
/// Jumps to a circuit's ratio before every other trial bisects.
LOOPFOLD_TUNED(int, plain_recurrence_jumps, 8);
/// Groups of alternative units that the resource bound counts.
LOOPFOLD_TUNED(int, most_unit_groups, 64);
/// Kinds of operations and resources in the program for unequal alternatives.
LOOPFOLD_TUNED(int, most_sharing_rows, 96);
/// A minimum-cost flow cannot be interrupted. At this size it takes about a tenth of a second.
LOOPFOLD_TUNED(int, most_flow_arcs, 12'000);
/// What it is charged.
LOOPFOLD_TUNED(std::int64_t, flow_ticks_per_arc, 300);
/// In later register files each value counts alone.
LOOPFOLD_TUNED(int, most_files_with_flows, 16);
/// Among more components, only those with more members than this are searched for a horizon.
LOOPFOLD_TUNED(int, few_components, 16);
/// Each such search walks the whole graph, and only makes the horizon smaller.
LOOPFOLD_TUNED(std::int64_t, most_horizon_ticks, 20'000'000);
/// The register need keeps a set of ancestors per operation, so its memory is quadratic.
LOOPFOLD_TUNED(int, most_ordered_operations, 2000);
/// It also needs a minimum-cost flow.
LOOPFOLD_TUNED(int, most_ordered_dependences, 20'000);
/// States that its search remembers.
LOOPFOLD_TUNED(std::size_t, most_dead_ends, 500'000);

// The packing bound

/// The least bulky types beyond these weigh nothing.
LOOPFOLD_TUNED(int, most_demand_types, 2000);
/// Above this many types, iterative scaling is tried before column generation.
LOOPFOLD_TUNED(int, least_scaled_types, 100);
/// Types that column generation takes.
LOOPFOLD_TUNED(int, most_generated_types, 400);
/// What it gets where even the scaling failed.
LOOPFOLD_TUNED(std::int64_t, hopeless_generation_ticks, 100 * millisecond);
/// Columns added by one round of pricing.
LOOPFOLD_TUNED(int, patterns_per_round, 12);
/// Pivots per item of the covering program, after which its inverse is computed afresh.
LOOPFOLD_TUNED(std::int64_t, cover_pivots_per_inversion, 5);
/// A solve that needs more of those is cycling, and gives up.
LOOPFOLD_TUNED(std::int64_t, cover_inversions_per_solve, 50);
/// Duals with a common denominator up to this become small, exact weights.
LOOPFOLD_TUNED(std::int64_t, largest_dual_denominator, 2'000);
/// Items in all the patterns that the scaling lists.
LOOPFOLD_TUNED(int, most_pattern_entries, 6'000'000);
/// Items in one of them.
LOOPFOLD_TUNED(int, largest_pattern, 32);
/// Random walks that estimate their number first.
LOOPFOLD_TUNED(int, pattern_estimate_walks, 64);
/// Of the scaling, where a slot weighs 1.
LOOPFOLD_TUNED(double, first_temperature, 0.03);
/// The bound falls short of the program's by a few times this share.
LOOPFOLD_TUNED(double, last_temperature, 0.0008);
/// From one temperature to the next.
LOOPFOLD_TUNED(double, cooling, 0.85);
/// At one temperature.
LOOPFOLD_TUNED(int, most_scaling_sweeps, 100);
/// Each weight moves this many times as far as would balance it.
LOOPFOLD_TUNED(double, over_relaxation, 1.5);
/// In temperatures: how far a weight may fall in one step, or rise at one temperature.
LOOPFOLD_TUNED(double, largest_scaling_step, 3);
/// A pattern used less than e to this power is left out.
LOOPFOLD_TUNED(double, negligible_exponent, -10);

// Pooling

/// With more different lists of alternatives, nothing is pooled.
LOOPFOLD_TUNED(int, most_alternative_lists, 64);
/// Nor if one list has more alternatives and uses than this.
LOOPFOLD_TUNED(int, most_factorised_uses, 512);
/// Of checking one pool against every mix of claims.
LOOPFOLD_TUNED(std::int64_t, most_pool_steps, 300'000);

// Iterative modulo scheduling

/// Above this many operations, bulky ones go first.
LOOPFOLD_TUNED(int, large_loop, 200);
/// Above this many, a pass that fails is slow, so a roomy II secures a schedule first.
LOOPFOLD_TUNED(int, very_large_loop, 2000);
/// Per operation, for such a loop's one pass at the least II.
LOOPFOLD_TUNED(std::int64_t, brief_pass_ticks, 2000);
/// Failed passes before the step over the II starts to grow.
LOOPFOLD_TUNED(int, small_ii_steps, 4);
/// In the index of who holds what where.
LOOPFOLD_TUNED(int, operations_per_stretch, 32);
/// Runs that a lookup walks before it bisects.
LOOPFOLD_TUNED(int, nearby_runs, 4);
/// A search for a free slot that took this much work remembers the full stretch.
LOOPFOLD_TUNED(std::int64_t, long_walk, 400);
/// How many are remembered.
LOOPFOLD_TUNED(int, most_full_stretches, 32);

// The breakout search

/// Slots times resources and register files.
LOOPFOLD_TUNED(std::int64_t, most_breakout_cells, 1 << 21);
/// With a larger latency, amount or weight, a price could overflow.
LOOPFOLD_TUNED(std::int64_t, largest_breakout_number, 1 << 12);
/// At a larger II, a step of one cycle means too little.
LOOPFOLD_TUNED(std::int64_t, most_slots_per_operation, 16);
/// Ticks per operation before a restart, times the Luby sequence.
LOOPFOLD_TUNED(std::int64_t, breakout_patience, 50'000);
/// One restart in this many ignores the best schedule.
LOOPFOLD_TUNED(int, fresh_start_period, 4);
/// The chance that one register file is given more while the others must shrink.
LOOPFOLD_TUNED(int, trade_percent, 25);
/// First weight of a cycle of violation, and what each rise adds.
LOOPFOLD_TUNED(std::int64_t, dependence_weight, 48);
/// The same for one typical use too many.
LOOPFOLD_TUNED(std::int64_t, resource_weight, 64);
/// The same for one register too many.
LOOPFOLD_TUNED(std::int64_t, register_weight, 64);
/// The same for one unit of an objective that is a sum.
LOOPFOLD_TUNED(std::int64_t, sum_weight, 8);
/// Rounds between two fadings of the weights.
LOOPFOLD_TUNED(int, fading_rounds, 1000);
/// The share of its gains that a weight then keeps.
LOOPFOLD_TUNED(int, kept_percent, 50);
/// Operations priced in one round.
LOOPFOLD_TUNED(int, most_conflicted, 4);
/// Operations drawn at random for a sum that is too large.
LOOPFOLD_TUNED(int, sum_conflicted, 3);
/// The chance to pick an operation that frees more registers in a slot than it takes.
LOOPFOLD_TUNED(int, gaining_range_end_percent, 60);
/// The chance to pick one that frees some, but no more.
LOOPFOLD_TUNED(int, other_range_end_percent, 15);
/// Cycles by which an operation may move.
LOOPFOLD_TUNED(int, near_reach, 12);
/// One time in this many it may move by a whole II.
LOOPFOLD_TUNED(int, far_period, 4);
/// Cycles by which a move may break a dependence.
LOOPFOLD_TUNED(int, dependence_margin, 4);
/// An operation that moved rests for fewer rounds than this.
LOOPFOLD_TUNED(int, barred_rounds, 6);
/// The chance to try two moves where one does not gain.
LOOPFOLD_TUNED(int, swap_percent, 40);
/// Operations priced for the second of them.
LOOPFOLD_TUNED(int, most_swap_partners, 3);
/// First weight of a second value in a named register, like `register_weight`.
LOOPFOLD_TUNED(std::int64_t, named_register_weight, 32);
/// The same for a web that breaks its group.
LOOPFOLD_TUNED(std::int64_t, group_weight, 128);
/// A group moves as a whole unless it has more rows than this for each register of a web.
LOOPFOLD_TUNED(int, rows_per_register, 2);

// Stage rules, named registers and unrolling

/// Rounds of raising `same_stage` lists before a heuristic takes them to be impossible at its II.
LOOPFOLD_TUNED(int, most_stage_rounds, 64);
/// Per web, in colouring a schedule that was made without registers.
LOOPFOLD_TUNED(int, colouring_steps, 8);
/// Clauses that say which webs share a register, in an exact model.
LOOPFOLD_TUNED(std::int64_t, most_sharing_clauses, 1'000'000);
/// Unroll factors, or ranges of IIs, that are searched at one time.
LOOPFOLD_TUNED(int, most_variants, 8);
/// A range of IIs with neither the least II nor the best schedule gets this much less of a turn.
LOOPFOLD_TUNED(int, rival_range_divisor, 8);
/// Per operation: what restating and bounding one of them is charged.
LOOPFOLD_TUNED(std::int64_t, variant_ticks, 500);
/// Ticks that a method which cannot pause first gets for one of them.
LOOPFOLD_TUNED(std::int64_t, first_restart_ticks, 16 * millisecond);
/// The share of the budget for choosing the factor, where an objective follows.
LOOPFOLD_TUNED(double, factor_share, 0.75);

// Issue order

/// Sets of issue slots that the relaxation counts.
LOOPFOLD_TUNED(int, most_issue_slot_sets, 16);
/// Cycles. Each first operation of a longer hazard gets a resource of its own.
LOOPFOLD_TUNED(Time, longest_shared_hazard, 64);
/// Unless that takes more uses than this. The relaxation then leaves the hazard out.
LOOPFOLD_TUNED(std::int64_t, most_hazard_uses, 2'000'000);
/// Operations times shifts that are rated to place the kernel.
LOOPFOLD_TUNED(int, most_rated_starts, 2'000'000);
/// Per operation, for ordering the values that share one register.
LOOPFOLD_TUNED(std::int64_t, lone_register_ticks, 20'000);
/// The share of a turn for the least II of the relaxation.
LOOPFOLD_TUNED(int, relaxation_percent, 200);
/// And for repair below the best II.
LOOPFOLD_TUNED(int, repair_descent_percent, 250);
/// Per pair of operations: the first turn of the exact search in positions.
LOOPFOLD_TUNED(std::int64_t, position_ticks_per_pair, 100);
/// Per operation, before the search in positions restarts, times the Luby sequence.
LOOPFOLD_TUNED(std::int64_t, repair_patience, 20'000);
/// And for a new schedule of the relaxation to restart from.
LOOPFOLD_TUNED(std::int64_t, sampling_ticks, 20'000);
/// Per operation, for shifting and verifying a schedule.
LOOPFOLD_TUNED(std::int64_t, verifying_ticks, 500);
/// First weight of an operation in a position that it may not take.
LOOPFOLD_TUNED(std::int64_t, position_weight, 256);
/// The same for one operation of overlap too many.
LOOPFOLD_TUNED(std::int64_t, overlap_weight, 32);
/// The exact search in positions first tries this many more stages than its guide has.
LOOPFOLD_TUNED(std::int64_t, spare_stages, 2);
/// With more, it assigns registers only once a schedule could not be coloured.
LOOPFOLD_TUNED(std::int64_t, most_eager_sharing_clauses, 20'000);
/// What it is charged for each.
LOOPFOLD_TUNED(std::int64_t, ticks_per_sharing_clause, 40);

// The search over orders

/// With fewer operations, it sits out the first turns.
LOOPFOLD_TUNED(int, long_code, 100);
/// Its share of a turn is a percent for this many pairs of operations,
LOOPFOLD_TUNED(int, pairs_per_reordering_percent, 22);
/// up to this.
LOOPFOLD_TUNED(int, most_reordering_percent, 4000);
/// What it keeps of that while it gains nothing.
LOOPFOLD_TUNED(int, faded_reordering_percent, 20);
/// Of its own work, the share of annealing the whole kernel,
LOOPFOLD_TUNED(int, whole_kernel_percent, 60);
/// of annealing stretches,
LOOPFOLD_TUNED(int, stretch_percent, 32);
/// of creeping towards registers,
LOOPFOLD_TUNED(int, creeping_percent, 25);
/// and of exact windows.
LOOPFOLD_TUNED(int, exact_window_percent, 8);
/// With a larger latency, gap or stage, it is not run.
LOOPFOLD_TUNED(std::int64_t, largest_reordered_number, 1 << 16);
/// Nor with a longer reservation table, in cycles times words of resources.
LOOPFOLD_TUNED(int, most_reordered_cells, 1024);
/// A node with more predecessors is not searched for arcs that make others needless.
LOOPFOLD_TUNED(int, most_compared_arcs, 64);
/// A file with fewer registers makes no stream of its own.
LOOPFOLD_TUNED(int, least_stream_registers, 14);
/// What issuing one operation is charged.
LOOPFOLD_TUNED(int, issuing_ticks, 11);
/// A move passes up to this many operations,
LOOPFOLD_TUNED(int, near_move, 7);
/// or up to this many,
LOOPFOLD_TUNED(int, far_move, 32);
/// with this chance.
LOOPFOLD_TUNED(int, far_move_percent, 25);
/// The chance that it lets carry chains pass each other.
LOOPFOLD_TUNED(int, chain_passing_percent, 70);
/// A move is given up once it is more cycles than this later than it may end.
LOOPFOLD_TUNED(int, hopeless_rise, 2);
/// Moves tried at each place in one sweep.
LOOPFOLD_TUNED(int, moves_per_place, 2);
/// Sweeps of a stretch, times the Luby sequence, and at first of the whole kernel.
LOOPFOLD_TUNED(int, annealing_sweeps, 32);
/// Of a stretch, in creeping towards registers,
LOOPFOLD_TUNED(int, creeping_sweeps, 8);
/// and the temperature that they begin at.
LOOPFOLD_TUNED(double, creeping_heat, 0.15);
/// Each annealing of the whole kernel is longer than the last by one part in this many.
LOOPFOLD_TUNED(int, sweep_growth_divisor, 4);
/// The share of the sweeps that only frees registers,
LOOPFOLD_TUNED(int, settling_percent, 15);
/// up to this many.
LOOPFOLD_TUNED(int, most_settling_sweeps, 200);
/// The fewest operations in a stretch,
LOOPFOLD_TUNED(int, least_stretch, 32);
/// and the most.
LOOPFOLD_TUNED(int, most_stretch, 112);
/// In cycles. Each annealing begins between this temperature
LOOPFOLD_TUNED(double, least_heat, 0.25);
/// and this one,
LOOPFOLD_TUNED(double, most_heat, 1);
/// and ends at this one.
LOOPFOLD_TUNED(double, last_heat, 0.11);
/// An order is tight where a file has fewer registers free.
LOOPFOLD_TUNED(int, spare_registers, 3);
/// In cycles: what a unit of tightness costs at first,
LOOPFOLD_TUNED(double, first_fee, 0.01);
/// at least,
LOOPFOLD_TUNED(double, least_fee, 0.0002);
/// and at most.
LOOPFOLD_TUNED(double, most_fee, 0.1);
/// The fee is multiplied by this after an order that found no registers,
LOOPFOLD_TUNED(double, fee_rise, 1.3);
/// and divided by this after any other.
LOOPFOLD_TUNED(double, fee_fall, 1.15);
/// In cycles: what a register too many costs in each position.
LOOPFOLD_TUNED(double, excess_fee, 1);
/// Per web, in colouring an order after an annealing,
LOOPFOLD_TUNED(int, recolouring_steps, 50);
/// and the order as written.
LOOPFOLD_TUNED(int, first_colouring_steps, 1000);
/// Per operation, times the Luby sequence, for repairing a better order that found no registers.
LOOPFOLD_TUNED(std::int64_t, mending_ticks, 10'000);
/// The fewest operations that an exact window moves,
LOOPFOLD_TUNED(int, least_window, 16);
/// and the most.
LOOPFOLD_TUNED(int, most_window, 48);
/// Ticks for one window.
LOOPFOLD_TUNED(std::int64_t, window_ticks, 20 * millisecond);

// Packing first

/// Operations packed together by first fit, which is quadratic.
LOOPFOLD_TUNED(int, first_fit_portion, 6000);
/// Bins of one portion that the next still sees.
LOOPFOLD_TUNED(int, portion_overlap, 64);
/// Rounds per bin without a gain before bins are added.
LOOPFOLD_TUNED(int, repacking_patience, 2);
/// How many are added then.
LOOPFOLD_TUNED(int, overfull_per_added_bin, 16);
/// Rounds between two halvings of the weights.
LOOPFOLD_TUNED(int, repacking_fading_rounds, 5000);
/// An operation that moved rests for fewer rounds than this.
LOOPFOLD_TUNED(int, repacking_barred_rounds, 3);
/// Bins that one round looks at.
LOOPFOLD_TUNED(int, bins_per_round, 512);
/// Operations of the overfull bin that it prices.
LOOPFOLD_TUNED(int, movers_per_round, 4);
/// The share of the rounds of shortening that move a slot at random, if that costs nothing.
LOOPFOLD_TUNED(int, drift_percent, 70);
/// The chance that it looks for another slot for an end of a dependence that no shift mends.
LOOPFOLD_TUNED(int, exchange_percent, 60);
/// The same for the operation of a move at random.
LOOPFOLD_TUNED(int, drifting_exchange_percent, 10);
/// Shifts that it prices for each end of a broken dependence.
LOOPFOLD_TUNED(int, shortening_draws, 3);
/// What it costs to break one at all, in hundredths of an II.
LOOPFOLD_TUNED(int, shortening_fee_percent, 100);
/// Rounds per operation between two fadings of its weights.
LOOPFOLD_TUNED(std::int64_t, shortening_fading_rounds, 10);
/// Rounds per hundred rules before all of them are checked.
LOOPFOLD_TUNED(std::int64_t, shortening_review_rounds, 100);
/// Its share of a turn in a large loop, where the II never closes.
LOOPFOLD_TUNED(int, shortening_percent, 400);

// The search engine

/// What the activities keep at each conflict, unless a style says otherwise.
LOOPFOLD_TUNED(double, activity_decay, 0.95);
/// Likewise the conflicts between restarts, times the Luby sequence.
LOOPFOLD_TUNED(int, restart_interval, 64);
/// Learnt clauses before half of them are first forgotten.
LOOPFOLD_TUNED(int, first_clause_allowance, 2000);
/// What that grows by each time.
LOOPFOLD_TUNED(int, clause_allowance_step, 200);
/// A clause that no conflict has used since the last time has its glue multiplied by this.
LOOPFOLD_TUNED(int, idle_glue_factor, 3);
/// Of the walk that drops implied literals from a learnt clause.
LOOPFOLD_TUNED(int, most_minimisation_depth, 12);
/// A learnt clause over at most this many levels is kept.
LOOPFOLD_TUNED(int, lasting_glue, 3);
/// Beyond this, neighbouring bounds of wide variables share their watches and activity.
LOOPFOLD_TUNED(int, most_atoms, 1 << 21);
/// Even so, a wide variable gets this many for each of its bounds.
LOOPFOLD_TUNED(int, fewest_atoms_per_view, 4);
/// And never more than this.
LOOPFOLD_TUNED(int, most_atoms_per_view, 256);
/// A model is abandoned once the trail is this long.
LOOPFOLD_TUNED(int, longest_trail, 3'000'000);
/// Or once one bound has moved this often within a level.
LOOPFOLD_TUNED(int, longest_history, 3000);
/// The latest entries whose bounds are tested for that.
LOOPFOLD_TUNED(int, creeping_entries, 64);

// The exact models

/// Tasks of further kinds are taken to be unique.
LOOPFOLD_TUNED(int, most_task_kinds, 64);
/// With so few tasks, a search is over sooner than any preparation for it would be.
LOOPFOLD_TUNED(int, most_tiny_tasks, 12);
/// Rounds of ordering copies and tightening. Each waits four times as long as the last.
LOOPFOLD_TUNED(int, most_deepenings, 2);
/// Ticks of search before the first, beyond what it is expected to cost.
LOOPFOLD_TUNED(std::int64_t, deepening_delay, 20'000);
/// Each model has a clause for every two alternatives of a task.
LOOPFOLD_TUNED(std::int64_t, most_alternative_pairs, 2'000'000);
/// Up to this II the slot model is the natural one.
LOOPFOLD_TUNED(Time, small_ii, 64);
/// And up to this many slots for each task.
LOOPFOLD_TUNED(Time, slots_per_task, 8);
/// A rule that allows more stages is left out until a schedule breaks it.
LOOPFOLD_TUNED(std::int64_t, loose_stages, 8);
/// A value with more reads always gets a node for its death.
LOOPFOLD_TUNED(int, most_compared_reads, 8);
/// Operations visited to show that one read precedes another.
LOOPFOLD_TUNED(int, most_visited_readers, 24);
/// The distance matrix is quadratic in memory and cubic to reduce.
LOOPFOLD_TUNED(int, most_nodes, 1200);
/// Wider windows are narrowed to what a best schedule can need.
LOOPFOLD_TUNED(Time, wide_window_stages, 24);
/// Of tightening the windows.
LOOPFOLD_TUNED(int, most_window_sweeps, 3);
/// Of colour refinement, in the search for copies.
LOOPFOLD_TUNED(int, refinement_rounds, 2);
/// Slots, summed over the uses and the resources of a slot model.
LOOPFOLD_TUNED(int, most_table_entries, 2'000'000);
/// Of joining lifetimes into spans.
LOOPFOLD_TUNED(int, most_joining_passes, 8);
/// With more, a matching counts only the first cycle of each table.
LOOPFOLD_TUNED(int, most_jobs_per_task, 4);
/// So it does on a resource that is less busy than this.
LOOPFOLD_TUNED(int, busy_percent, 70);
/// A resource with fewer jobs gets no matching.
LOOPFOLD_TUNED(int, least_matched_jobs, 3);
/// Of the resources with unequal amounts above this, only the fullest gets one.
LOOPFOLD_TUNED(std::int64_t, largest_matched_amount, 2);
/// A unit with fewer uses gets no disjunctive propagator.
LOOPFOLD_TUNED(int, least_disjunctive_uses, 5);
/// Nor does one that is busy for no more than this share of the II.
LOOPFOLD_TUNED(int, disjunctive_busy_percent, 50);
/// Pairs of uses or lifetimes in an order model.
LOOPFOLD_TUNED(std::int64_t, most_ordered_pairs, 60'000);
/// Nodes in one.
LOOPFOLD_TUNED(int, most_ordered_nodes, 400);
/// Tasks for which the sets that fit a slot are listed.
LOOPFOLD_TUNED(int, most_pattern_tasks, 200);
/// Such sets.
LOOPFOLD_TUNED(int, most_patterns, 50'000);
/// Steps of listing them.
LOOPFOLD_TUNED(std::int64_t, most_sets_tried, 4'000'000);
/// The cost that favours sets whose members' windows are centred alike.
LOOPFOLD_TUNED(double, partition_tie_break, 1e-4);
/// The share of that cost that the windows decide; the rest is random.
LOOPFOLD_TUNED(double, partition_misfit_share, 0.9);
/// In one solve of the partition's linear program.
LOOPFOLD_TUNED(int, most_pivots_per_member, 20);
/// Solving this far past the limit leaves a surplus, which shortens the explanation.
LOOPFOLD_TUNED(double, partition_surplus, 0.05);

}  // namespace loopfold::tuning
