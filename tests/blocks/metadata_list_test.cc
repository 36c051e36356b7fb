// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/frame_metadata.h"
#include "blocks/metadata_list.h"
#include "support/testing.h"

#include <algorithm>

namespace gr::wlan::test {
namespace {

using listed_pairs = std::vector<std::pair<std::string, pmt::pmt_t>>;

pmt::pmt_t dictionary_of(const listed_pairs& pairs)
{
    pmt::pmt_t dictionary = pmt::make_dict();
    for (auto pair = pairs.rbegin(); pair != pairs.rend(); ++pair) {
        dictionary = pmt::acons(pmt::mp(pair->first), pair->second, dictionary);
    }
    return dictionary;
}

//! Sets one of a few values, some of them alike but for their types. \returns it.
pmt::pmt_t set_any(metadata_list& list, const std::string& name, unsigned choice)
{
    const long number = choice % 2;
    switch (choice / 2 % 4) {
    case 0:
        list.set(name, number);
        return pmt::from_long(number);
    case 1:
        list.set(name, number != 0);
        return pmt::from_bool(number != 0);
    case 2:
        list.set(name, std::to_string(number));
        return pmt::mp(std::to_string(number));
    default:
        list.set(name, pmt::from_uint64(number));
        return pmt::from_uint64(number);
    }
}

TEST(MetadataList, NothingOfAnEarlierFrameShowsInALaterOne)
{
    // The last two have one hash.
    const std::string names[] = { "mcs", "n_bits", "rate", "n_cw_a", "n_dw_a" };
    std::mt19937 random(1);
    std::vector<std::pair<pmt::pmt_t, listed_pairs>> sent = { { pmt::PMT_NIL, {} } };
    for (int frame = 0; frame < 2000; ++frame) {
        auto [given, wanted] = sent[sent.size() - 1 - random() % 3 % sent.size()];
        metadata_list list;
        ASSERT_TRUE(list.read(given));
        for (unsigned edits = random() % 4; edits > 0; --edits) {
            const std::string& name = names[random() % std::size(names)];
            const auto matches = [&](const auto& pair) { return pair.first == name; };
            const auto place = std::find_if(wanted.begin(), wanted.end(), matches);
            ASSERT_EQ(list.find(name) != nullptr, place != wanted.end());
            if (place != wanted.end()) {
                ASSERT_TRUE(pmt::equal(list.find(name)->value, place->second));
                wanted.erase(place);
            }
            if (random() % 3 == 0) {
                list.erase(name);
            } else {
                wanted.emplace_back(name, set_any(list, name, random()));
            }
        }
        sent.emplace_back(list.to_dictionary(), wanted);
    }
    for (const auto& [dictionary, wanted] : sent) {
        ASSERT_EQ(pmt::serialize_str(dictionary),
                  pmt::serialize_str(dictionary_of(wanted)));
    }
}

TEST(MetadataList, FramesThatAreAlikeShareOneDictionary)
{
    const auto made = [](long length) {
        metadata_list list;
        list.set("psdu_length", length);
        list.set("rate", std::string("5/6"));
        return list.to_dictionary();
    };
    const pmt::pmt_t first = made(100);
    EXPECT_EQ(made(100).get(), first.get());
    EXPECT_NE(made(101).get(), first.get());
}

TEST(MetadataList, AModeIsReadAgainAfterAnEditOrWithAnotherBase)
{
    const pmt::pmt_t message = pmt::cons(dictionary_of({ { "mcs", pmt::from_long(3) } }),
                                         pmt::make_u8vector(1, 0));
    const phy_mode base = phy_mode::ht(5);
    pdu erased(message);
    EXPECT_EQ(read_mode(erased, base).mcs, 3);
    erased.erase("mcs");
    EXPECT_EQ(read_mode(erased, base).mcs, 5);
    pdu changed(message);
    EXPECT_EQ(read_mode(changed, base).mcs, 3);
    changed.set_integer("mcs", 4);
    EXPECT_EQ(read_mode(changed, base).mcs, 4);
    EXPECT_TRUE(read_mode(pdu(message), base) == phy_mode::ht(3));
    EXPECT_TRUE(read_mode(pdu(message), phy_mode::non_ht(0)) == phy_mode::non_ht(3));
}

} // namespace
} // namespace gr::wlan::test
