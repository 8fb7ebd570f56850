// SPDX-License-Identifier: GPL-3.0-or-later
#include "../fuzz/targets.h"
#include "support.h"

#include <filesystem>
#include <fstream>

static std::string broken_promise(void (*target)(fuzz_input &), const bytes &data)
try {
    fuzz_input input(data);
    target(input);
    return "";
} catch (const std::logic_error &error) {
    return error.what();
}

BOOST_AUTO_TEST_SUITE(fuzzing)

BOOST_AUTO_TEST_CASE(random_input_breaks_no_promise)
{
    std::mt19937 random(1);
    for (const auto &[name, target] : fuzz_targets) {
        for (int trial = 0; trial < 40; trial++) {
            bytes data(random() % 600);
            std::generate(data.begin(), data.end(), std::ref(random));
            BOOST_TEST_INFO(name << ", trial " << trial);
            BOOST_TEST(broken_promise(target, data) == "");
        }
    }
}

BOOST_AUTO_TEST_CASE(findings_stay_fixed)
{
    for (const auto &entry : std::filesystem::directory_iterator(DSC_FINDINGS)) {
        const std::string name = entry.path().filename();
        const auto target = fuzz_targets.find(name.substr(0, name.find('-')));
        if (target == fuzz_targets.end())
            continue;
        std::ifstream file(entry.path(), std::ios::binary);
        const bytes data(std::istreambuf_iterator<char>(file), {});
        BOOST_TEST_INFO(name);
        BOOST_TEST(broken_promise(target->second, data) == "");
    }
}

BOOST_AUTO_TEST_SUITE_END()
