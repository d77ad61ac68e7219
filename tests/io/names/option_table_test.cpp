#include "loopfold/option_table.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <tuple>

#include "loopfold/error.hpp"
#include "loopfold/names.hpp"

namespace loopfold {
namespace {

auto settable_fields(const Options& o) {
  return std::tuple(o.method, o.objective, o.formulation, o.retiming, o.time_limit, o.effort,
                    o.threads, o.seed, o.limits, o.published, o.stats, o.unroll, o.max_unroll,
                    o.trip_count, o.clock_period);
}

std::string set_option_error(std::string_view name, std::string_view value) {
  Options options;
  try {
    set_option(options, name, value);
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Names, FollowTheOrderOfTheEnumerators) {
  EXPECT_EQ(to_string(Method::automatic), "auto");
  EXPECT_EQ(to_string(Method::ilp), "ilp");
  EXPECT_EQ(parse_method("lagrangian"), Method::lagrangian);
  EXPECT_EQ(parse_objective("lifetimes"), Objective::lifetimes);
  EXPECT_EQ(parse_status("infeasible"), Status::infeasible);
  EXPECT_EQ(parse_formulation("decomp+"), Formulation::decomp_plus);
  EXPECT_EQ(parse_formulation("direct"), Formulation::direct);
  EXPECT_EQ(parse_retiming("edges"), Retiming::edges);
  EXPECT_EQ(parse_bound_method("colgen"), BoundMethod::colgen);
}

TEST(OptionTable, StatesTheRealDefaults) {
  for (const OptionInfo& info : describe_options()) {
    Options options;
    set_option(options, info.name, info.default_value.empty() ? "3" : info.default_value);
    EXPECT_EQ(settable_fields(options) == settable_fields({}), !info.default_value.empty())
        << info.name;
  }
}

TEST(OptionTable, SetsEachField) {
  Options options;
  set_option(options, "time-limit", "inf");
  set_option(options, "seed", "18446744073709551615");
  set_option(options, "ii", "7");
  set_option(options, "max_stages", "2");
  set_option(options, "max_length", "0");
  set_option(options, "retiming", "gs");
  EXPECT_TRUE(std::isinf(options.time_limit));
  EXPECT_EQ(options.seed, ~std::uint64_t{0});
  EXPECT_EQ(options.limits, (Limits{7, 7, 2, 0}));
  EXPECT_EQ(options.retiming, Retiming::gs);
}

TEST(OptionTable, SetsAndClearsASwitch) {
  Options options;
  set_option(options, "stats", "true");
  set_option(options, "published", "");
  EXPECT_TRUE(options.stats && options.published);
  set_option(options, "stats", "false");
  EXPECT_FALSE(options.stats);
  EXPECT_EQ(set_option_error("stats", "yes"), "stats must be true or false, not 'yes'");
}

TEST(OptionTable, SetsTheFactorAndTheClock) {
  Options options;
  set_option(options, "unroll", "auto");
  set_option(options, "clock-period", "2.125");
  EXPECT_EQ(options.unroll, Options::automatic_unroll);
  EXPECT_EQ(options.clock_period, 2.125);
  EXPECT_EQ(set_option_error("unroll", "0"),
            "unroll must be auto or an integer from 1 to 1024, not '0'");
  EXPECT_TRUE(set_option_error("max_unroll", "auto").starts_with("max_unroll must be an integer"));
  for (const char* value : {"", "0", "-1", "nan", "inf", "0.0005", "5ns"}) {
    EXPECT_TRUE(set_option_error("clock_period", value).starts_with("clock_period must")) << value;
  }
}

TEST(OptionTable, SaysWhatIsAllowed) {
  EXPECT_EQ(set_option_error("threads", "0"), "threads must be an integer from 1 to 256, not '0'");
  EXPECT_EQ(set_option_error("retiming", "x"),
            "unknown retiming 'x'; choose gs, clock, edges or hd");
  EXPECT_TRUE(set_option_error("timelimit", "1").starts_with("unknown option 'timelimit'"));
  for (const char* value : {"", "-1", "nan", "1s", " 1", "1e999"}) {
    EXPECT_TRUE(set_option_error("time_limit", value).starts_with("time_limit must be")) << value;
  }
  for (const char* value : {"", "-1", "1.5", "0x10", "99999999999999999999"}) {
    EXPECT_TRUE(set_option_error("effort", value).starts_with("effort must be")) << value;
  }
}

}  // namespace
}  // namespace loopfold
