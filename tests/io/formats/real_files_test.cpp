// The third-party loops, where they are present.
#include "helpers.hpp"
#include "loopfold/verify.hpp"

namespace loopfold::testing {
namespace {

class RealLoopFiles : public ::testing::Test {
 protected:
  void SetUp() override {
    if (!data_folder()) {
      GTEST_SKIP() << "the real loops are absent; set LOOPFOLD_DATA";
    }
  }

  static std::vector<Document> documents(std::string_view folder) {
    std::vector<Document> found;
    for (const auto& entry :
         std::filesystem::recursive_directory_iterator(*data_folder() / folder)) {
      if (format_of_path(entry.path().string())) {
        found.push_back(read_document(entry.path().string()));
      }
    }
    EXPECT_FALSE(found.empty());
    return found;
  }
};

TEST_F(RealLoopFiles, EveryLoopIsReadAndSurvivesConversion) {
  for (const auto& [folder, format] :
       {std::pair{"st200", Format::dzn}, {"gpu", Format::json}, {"hls", Format::json}}) {
    for (const Document& document : documents(folder)) {
      const Problem problem = parse_problem(document);
      EXPECT_FALSE(problem.operations.empty()) << document.path;
      if (problem.operations.size() < 200) {
        const Document written{document.path, write_problem(problem, format)};
        EXPECT_EQ(parse_problem(written, {.format = format}), problem) << document.path;
      }
    }
  }
}

TEST_F(RealLoopFiles, SspSolutionsPassExceptInTheErrorFiles) {
  for (const Document& document : documents("ssp")) {
    for (const Instance& instance : parse_instances(document)) {
      const Problem problem = instance.problem();
      bool passes = false;
      try {
        passes = verify(problem, instance.carried_result().value()).ok();
      } catch (const MismatchError&) {
        passes = false;
      }
      EXPECT_EQ(passes, !document.path.ends_with("errors.mlir")) << instance.name;
    }
  }
}

}  // namespace
}  // namespace loopfold::testing
