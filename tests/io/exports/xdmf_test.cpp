#include "io/exports/xdmf.hpp"

#include <gmock/gmock.h>

namespace flaredisk {
namespace {

using testing::HasSubstr;

TEST(Xdmf, PointsAtCornersAndCellsOfEachFrame) {
  const std::string text = to_xdmf({{"a.h5", 0.0}, {"b.h5", 7889400.0}}, 8, 5, {"density"});
  EXPECT_THAT(text, HasSubstr("Dimensions=\"9 6 2\">a.h5:/grid/nodes<"));
  EXPECT_THAT(text, HasSubstr("Dimensions=\"8 5\">b.h5:/fields/density<"));
  EXPECT_THAT(text, HasSubstr("<Time Value=\"7889400\"/>"));
}

TEST(Xdmf, MarkupInNamesStaysText) {
  EXPECT_THAT(to_xdmf({{"a <&\"b.h5", 0.0}}, 8, 5, {}), HasSubstr(">a &#60;&#38;&#34;b.h5:/grid/nodes<"));
}

}  // namespace
}  // namespace flaredisk
