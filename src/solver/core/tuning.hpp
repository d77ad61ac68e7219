// Every constant that steers the default solver. None affects whether an answer is right, only how
// soon it comes. After changing one, rerun the benchmarks on their tuning halves.
#pragma once

#include <cstddef>
#include <cstdint>

#include "solver/core/budget.hpp"

namespace loopfold::tuning {

inline constexpr std::int64_t millisecond = Budget::ticks_per_effort;  ///< About.

// The steps of `auto`

/// Above this many uses, a roomy II secures a schedule before the slower steps.
inline constexpr int most_uses_placed_at_once = 100;
/// Up to this many operations, a pass is over sooner than pooling the units would be.
inline constexpr int largest_loop_placed_unpooled = 24;
/// The packing bound gets one part in this many of the whole budget.
inline constexpr double packing_share = 5;
/// Ticks. Each turn is half as long again as the one before.
inline constexpr std::int64_t first_turn = millisecond / 2;
/// Ticks.
inline constexpr std::int64_t longest_turn = 150 * millisecond;
/// Before a turn is this long, starting a thread costs more than it gains.
inline constexpr std::int64_t first_threaded_turn = 2 * millisecond;
/// Where the local searches are not favoured, they sit out shorter turns.
inline constexpr std::int64_t first_local_turn = 4 * millisecond;
/// From turns this long, the local searches get a full share on any loop.
inline constexpr std::int64_t patient_turn = 40 * millisecond;
/// Their share of a shorter turn, where they are not favoured.
inline constexpr int early_local_percent = 15;
/// Each fruitless turn, up to this many, takes from their share: it is 4 / (4 + turns).
inline constexpr int fading = 12;
/// The same where they are favoured.
inline constexpr int favoured_fading = 4;
/// Beyond the exact search's reach, they give up after this many fruitless turns.
inline constexpr int local_patience = 40;
/// The same for rounds of iterative modulo scheduling.
inline constexpr int polish_patience = 2000;
/// While the exact search works, such rounds that gain nothing get one tick in this many.
inline constexpr int polish_share = 32;
/// Up to this many tasks, the least II is mostly settled sooner than a heuristic would climb.
inline constexpr int most_tasks_searched_first = 300;
/// What an exact model is expected to cost, per pair of operations.
inline constexpr std::int64_t model_ticks_per_pair = 100;
/// Above this many operations, a crowded loop gets a breakout search before the packing bound.
inline constexpr int least_opened_loop = 16;
/// Its ticks per operation.
inline constexpr std::int64_t opening_breakout = 3000;
/// Ticks per operation for the register need before that.
inline constexpr std::int64_t opening_need = 2000;
/// Above this many operations, slots are packed first where that is possible.
inline constexpr int least_repacked_loop = 40;
/// Its ticks per operation before the packing bound.
inline constexpr std::int64_t opening_repack = 300;
/// Above this many operations, it replaces the breakout search and gets most of each turn.
inline constexpr int large_packing = 150;

// Bounds

/// Sweeps of Bellman-Ford before the passes of Goldberg and Radzik take over.
inline constexpr int most_path_sweeps = 12;
/// Jumps to a circuit's ratio before every other trial bisects.
inline constexpr int plain_recurrence_jumps = 8;
/// Groups of alternative units that the resource bound counts.
inline constexpr int most_unit_groups = 64;
/// Rounds of ruling out alternatives by counting.
inline constexpr int most_counting_rounds = 4;
/// A minimum-cost flow cannot be interrupted. At this size it takes about a tenth of a second.
inline constexpr int most_flow_arcs = 12'000;
/// What it is charged.
inline constexpr std::int64_t flow_ticks_per_arc = 300;
/// In later register files each value counts alone.
inline constexpr int most_files_with_flows = 16;
/// Among more components, only those with more members than this are searched for a horizon.
inline constexpr int few_components = 16;
/// Each such search walks the whole graph, and only makes the horizon smaller.
inline constexpr std::int64_t most_horizon_ticks = 20'000'000;
/// The register need keeps a set of ancestors per operation, so its memory is quadratic.
inline constexpr int most_ordered_operations = 2000;
/// It also needs a minimum-cost flow.
inline constexpr int most_ordered_dependences = 20'000;
/// States that its search remembers.
inline constexpr std::size_t most_dead_ends = 500'000;

// The packing bound

/// The least bulky types beyond these weigh nothing.
inline constexpr int most_demand_types = 2000;
/// Above this many types, iterative scaling is tried before column generation.
inline constexpr int least_scaled_types = 100;
/// Types that column generation takes.
inline constexpr int most_generated_types = 400;
/// What it gets where even the scaling failed.
inline constexpr std::int64_t hopeless_generation_ticks = 100 * millisecond;
/// Columns added by one round of pricing.
inline constexpr int patterns_per_round = 12;
/// Pivots per item of the covering program, after which its inverse is computed afresh.
inline constexpr std::int64_t cover_pivots_per_inversion = 5;
/// A solve that needs more of those is cycling, and gives up.
inline constexpr std::int64_t cover_inversions_per_solve = 50;
/// Duals with a common denominator up to this become small, exact weights.
inline constexpr std::int64_t largest_dual_denominator = 2'000;
/// Items in all the patterns that the scaling lists.
inline constexpr int most_pattern_entries = 6'000'000;
/// Items in one of them.
inline constexpr int largest_pattern = 32;
/// Random walks that estimate their number first.
inline constexpr int pattern_estimate_walks = 64;
/// Of the scaling, where a slot weighs 1.
inline constexpr double first_temperature = 0.03;
/// The bound falls short of the program's by a few times this share.
inline constexpr double last_temperature = 0.0008;
/// From one temperature to the next.
inline constexpr double cooling = 0.85;
/// At one temperature.
inline constexpr int most_scaling_sweeps = 100;
/// Each weight moves this many times as far as would balance it.
inline constexpr double over_relaxation = 1.5;
/// In temperatures: how far a weight may fall in one step, or rise at one temperature.
inline constexpr double largest_scaling_step = 3;
/// A pattern used less than e to this power is left out.
inline constexpr double negligible_exponent = -10;

// Pooling

/// With more different lists of alternatives, nothing is pooled.
inline constexpr int most_alternative_lists = 64;
/// Nor if one list has more alternatives and uses than this.
inline constexpr int most_factorised_uses = 512;
/// Of checking one pool against every mix of claims.
inline constexpr std::int64_t most_pool_steps = 300'000;

// Iterative modulo scheduling

/// Above this many operations, bulky ones go first.
inline constexpr int large_loop = 200;
/// Above this many, a pass that fails is slow, so a roomy II secures a schedule first.
inline constexpr int very_large_loop = 2000;
/// Per operation, for such a loop's one pass at the least II.
inline constexpr std::int64_t brief_pass_ticks = 2000;
/// Failed passes before the step over the II starts to grow.
inline constexpr int small_ii_steps = 4;
/// In the index of who holds what where.
inline constexpr int operations_per_stretch = 32;
/// Runs that a lookup walks before it bisects.
inline constexpr int nearby_runs = 4;
/// A search for a free slot that took this much work remembers the crowded stretch.
inline constexpr std::int64_t long_walk = 400;
/// How many are remembered.
inline constexpr int most_crowded_stretches = 32;

// The breakout search

/// Slots times resources and register files.
inline constexpr std::int64_t most_breakout_cells = 1 << 21;
/// With a larger latency, amount or weight, a price could overflow.
inline constexpr std::int64_t largest_breakout_number = 1 << 12;
/// At a larger II, a step of one cycle means too little.
inline constexpr std::int64_t most_slots_per_operation = 16;
/// Ticks per operation before a restart, times the Luby sequence.
inline constexpr std::int64_t breakout_patience = 50'000;
/// One restart in this many ignores the best schedule.
inline constexpr int fresh_start_period = 4;
/// Without a schedule, the IIs tried are this many doublings of an eighth above the bound.
inline constexpr int climbing_steps = 6;
/// The share of a turn that aims straight at the objective's bound.
inline constexpr int bound_percent = 35;
/// Ticks per operation. A gain that took fewer doubles the next stride.
inline constexpr std::int64_t easy_gain = 300;
/// The chance that one register file is given more while the others must shrink.
inline constexpr int trade_percent = 25;
/// First weight of a cycle of violation, and what each rise adds.
inline constexpr std::int64_t dependence_weight = 48;
/// The same for one typical use too many.
inline constexpr std::int64_t resource_weight = 64;
/// The same for one register too many.
inline constexpr std::int64_t register_weight = 64;
/// The same for one unit of an objective that is a sum.
inline constexpr std::int64_t sum_weight = 8;
/// Rounds between two fadings of the weights.
inline constexpr int fading_rounds = 1000;
/// The share of its gains that a weight then keeps.
inline constexpr int kept_percent = 50;
/// Bundles priced in one round.
inline constexpr int most_culprits = 4;
/// Bundles drawn at random for a sum that is too large.
inline constexpr int sum_culprits = 3;
/// The chance to pick a bundle that frees more registers in a slot than it takes.
inline constexpr int gaining_crosser_percent = 60;
/// The chance to pick one that frees some, but no more.
inline constexpr int other_crosser_percent = 15;
/// Cycles by which a bundle may move.
inline constexpr int near_reach = 12;
/// One time in this many it may move by a whole II.
inline constexpr int far_period = 4;
/// Cycles by which a move may break a dependence.
inline constexpr int dependence_margin = 4;
/// A bundle that moved rests for fewer rounds than this.
inline constexpr int barred_rounds = 6;
/// The chance to try two moves where one does not gain.
inline constexpr int swap_percent = 40;
/// Bundles priced for the second of them.
inline constexpr int most_swap_partners = 3;
/// First weight of a second value in a named register, like `register_weight`.
inline constexpr std::int64_t named_register_weight = 32;
/// The same for a web that breaks its group.
inline constexpr std::int64_t group_weight = 128;
/// A group moves as a whole unless it has more rows than this for each register of a web.
inline constexpr int rows_per_register = 2;

// Stage rules, named registers and unrolling

/// Rounds of raising `same_stage` lists before a heuristic takes them to be impossible at its II.
inline constexpr int most_stage_rounds = 64;
/// Per web, in colouring a schedule that was made without registers.
inline constexpr int colouring_steps = 8;
/// Clauses that say which webs share a register, in an exact model.
inline constexpr std::int64_t most_sharing_clauses = 1'000'000;
/// Each unroll factor's first turn, in ticks.
inline constexpr std::int64_t first_factor_turn = 16 * millisecond;
/// The share of the budget for choosing the factor, where an objective follows.
inline constexpr double factor_share = 0.75;

// Issue order

/// Sets of issue slots that the relaxation counts.
inline constexpr int most_issue_slot_sets = 16;
/// Cycles. Each first operation of a longer hazard gets a resource of its own.
inline constexpr Time longest_shared_hazard = 64;
/// Ticks per operation. Each turn is twice as long as the one before.
inline constexpr std::int64_t first_ordered_turn = 10'000;
/// The relaxation cannot resume its searches, so its turns are this many times as long.
inline constexpr int relaxed_turn_factor = 4;
/// After these, a turn in which nothing could work ends the search.
inline constexpr int least_ordered_turns = 6;
/// Per operation, for a new schedule of the relaxation, times the Luby sequence.
inline constexpr std::int64_t relaxing_ticks = 20'000;
/// Per operation, before the search in positions restarts, times the Luby sequence.
inline constexpr std::int64_t repair_patience = 20'000;
/// Per operation, for preparing a call.
inline constexpr std::int64_t call_ticks = 600;
/// Per operation, for shifting and verifying a schedule.
inline constexpr std::int64_t verifying_ticks = 500;
/// First weight of an operation in a position that it may not take.
inline constexpr std::int64_t seat_weight = 256;
/// The same for one operation of overlap too many.
inline constexpr std::int64_t overlap_weight = 32;
/// The exact search in positions first tries this many more stages than its guide has.
inline constexpr std::int64_t spare_stages = 2;
/// With more, it assigns registers only once a schedule could not be coloured.
inline constexpr std::int64_t most_eager_sharing_clauses = 20'000;
/// What it is charged for each.
inline constexpr std::int64_t ticks_per_sharing_clause = 40;

// Packing first

/// Operations packed together by first fit, which is quadratic.
inline constexpr int first_fit_portion = 6000;
/// Bins of one portion that the next still sees.
inline constexpr int portion_overlap = 64;
/// How far above the bound the first repacking starts.
inline constexpr int tight_percent = 2;
/// Rounds per bin without a gain before bins are added.
inline constexpr int repacking_patience = 2;
/// How many are added then.
inline constexpr int overfull_per_added_bin = 16;
/// Rounds between two halvings of the weights.
inline constexpr int repacking_fading_rounds = 5000;
/// An operation that moved rests for fewer rounds than this.
inline constexpr int repacking_barred_rounds = 3;
/// Bins that one round looks at.
inline constexpr int bins_per_round = 512;
/// Operations of the overfull bin that it prices.
inline constexpr int movers_per_round = 4;

// The search engine

/// What the activities keep at each conflict, unless a style says otherwise.
inline constexpr double activity_decay = 0.95;
/// Likewise the conflicts between restarts, times the Luby sequence.
inline constexpr int restart_interval = 64;
/// Learnt clauses before half of them are first forgotten.
inline constexpr int first_clause_allowance = 2000;
/// What that grows by each time.
inline constexpr int clause_allowance_step = 200;
/// A clause that no conflict has used since the last time has its glue multiplied by this.
inline constexpr int idle_glue_factor = 3;
/// Of the walk that drops implied literals from a learnt clause.
inline constexpr int most_minimisation_depth = 12;
/// A learnt clause over at most this many levels is kept.
inline constexpr int lasting_glue = 3;
/// Beyond this, neighbouring bounds of wide variables share their watches and activity.
inline constexpr int most_atoms = 1 << 21;
/// Even so, a wide variable gets this many for each of its bounds.
inline constexpr int fewest_atoms_per_view = 4;
/// And never more than this.
inline constexpr int most_atoms_per_view = 256;
/// A model is abandoned once the trail is this long.
inline constexpr int longest_trail = 3'000'000;
/// Or once one bound has moved this often within a level.
inline constexpr int longest_history = 3000;
/// The latest entries whose bounds are tested for that.
inline constexpr int creeping_entries = 64;

// The exact models

/// Turns without an answer before the stride into a gap shrinks.
inline constexpr int stride_patience = 2;
/// Within this gap, the search for a better II tries just the next one.
inline constexpr Time narrow_ii_gap = 2;
/// Groups of alternative units that become implied resources.
inline constexpr int most_implied_groups = 12;
/// Tasks of further kinds are taken to be unique.
inline constexpr int most_task_kinds = 64;
/// With so few tasks, a search is over sooner than any preparation for it would be.
inline constexpr int most_tiny_tasks = 12;
/// Rounds of tightening all pairs and ordering copies. Each waits four times as long as the last.
inline constexpr int most_deepenings = 2;
/// Ticks of search before the first, beyond what it is expected to cost.
inline constexpr std::int64_t deepening_delay = 20'000;
/// Each model has a clause for every two alternatives of a task.
inline constexpr std::int64_t most_alternative_pairs = 2'000'000;
/// Up to this II the slot model is the natural one.
inline constexpr Time small_ii = 64;
/// And up to this many slots for each task.
inline constexpr Time slots_per_task = 8;
/// A rule that allows more stages is left out until a schedule breaks it.
inline constexpr std::int64_t loose_stages = 8;
/// A value with more reads always gets a node for its death.
inline constexpr int most_compared_reads = 8;
/// Operations visited to show that one read precedes another.
inline constexpr int most_visited_readers = 24;
/// The distance matrix is quadratic in memory and cubic to reduce.
inline constexpr int most_nodes = 1200;
/// Wider windows are narrowed to what a best schedule can need.
inline constexpr Time wide_window_stages = 24;
/// Of tightening the windows.
inline constexpr int most_window_sweeps = 3;
/// Of colour refinement, in the search for copies.
inline constexpr int refinement_rounds = 2;
/// Slots, summed over the uses and the resources of a slot model.
inline constexpr int most_table_entries = 2'000'000;
/// Of joining lifetimes into spans.
inline constexpr int most_joining_passes = 8;
/// With more, a matching counts only the first cycle of each table.
inline constexpr int most_jobs_per_task = 4;
/// So it does on a resource that is less busy than this.
inline constexpr int busy_percent = 70;
/// A resource with fewer jobs gets no matching.
inline constexpr int least_matched_jobs = 3;
/// Of the resources with unequal amounts above this, only the fullest gets one.
inline constexpr std::int64_t largest_matched_amount = 2;
/// A unit with fewer uses gets no disjunctive propagator.
inline constexpr int least_disjunctive_uses = 5;
/// Nor does one that is busy for no more than this share of the II.
inline constexpr int disjunctive_busy_percent = 50;
/// Pairs of uses or lifetimes in an order model.
inline constexpr std::int64_t most_ordered_pairs = 60'000;
/// Nodes in one.
inline constexpr int most_ordered_nodes = 400;
/// Tasks for which the sets that fit a slot are listed.
inline constexpr int most_pattern_tasks = 200;
/// Such sets.
inline constexpr int most_patterns = 50'000;
/// Steps of listing them.
inline constexpr std::int64_t most_sets_tried = 4'000'000;
/// A pair that could lie more different numbers of IIs apart is not aligned.
inline constexpr Time most_stage_differences = 16;
/// The cost that favours sets whose members' windows are centred alike.
inline constexpr double partition_tie_break = 1e-4;
/// The share of that cost that the windows decide; the rest is random.
inline constexpr double partition_misfit_share = 0.9;
/// In one solve of the partition's linear program.
inline constexpr int most_pivots_per_member = 20;
/// Solving this far past the limit leaves a surplus, which shortens the explanation.
inline constexpr double partition_surplus = 0.05;

}  // namespace loopfold::tuning
