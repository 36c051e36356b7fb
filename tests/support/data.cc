// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/data.h"

#include <boost/property_tree/json_parser.hpp>

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace gr::wlan::test {
namespace {

template <typename T>
samples read_pairs(std::istream& file)
{
    samples all;
    for (T pair[2]; file.read(reinterpret_cast<char*>(pair), sizeof(pair));) {
        all.emplace_back(pair[0], pair[1]);
    }
    return all;
}

} // namespace

std::string source_file(const std::string& relative)
{
    return WLAN_SOURCE_DIR "/" + relative;
}

std::string outside_file(const std::string& relative)
{
    const char* folder = std::getenv("WLAN_TEST_DATA");
    return (folder != nullptr ? folder : source_file("../shared/data")) + "/" + relative;
}

bool have_outside_data()
{
    const bool found = std::filesystem::is_directory(outside_file("ofdm"));
    if (!found && std::getenv("WLAN_REQUIRE_ALL_TESTS") != nullptr) {
        throw std::runtime_error("no test data at " + outside_file(""));
    }
    return found;
}

struct json::node {
    boost::property_tree::ptree tree;
};

json json::load(const std::string& path)
{
    node root;
    boost::property_tree::read_json(path, root.tree);
    return json(std::make_shared<node>(root));
}

json json::operator[](const std::string& key) const
{
    return json(std::make_shared<node>(node{ d_node->tree.get_child({ key, '\0' }) }));
}

bool json::has(const std::string& key) const { return d_node->tree.count(key) > 0; }

std::vector<std::string> json::keys() const
{
    std::vector<std::string> all;
    for (const auto& child : d_node->tree) {
        all.push_back(child.first);
    }
    return all;
}

std::vector<json> json::items() const
{
    std::vector<json> all;
    for (const auto& child : d_node->tree) {
        all.push_back(json(std::make_shared<node>(node{ child.second })));
    }
    return all;
}

std::string json::text() const { return d_node->tree.data(); }

octets json::hex() const
{
    const std::string digits = text();
    octets all;
    for (std::size_t i = 0; i < digits.size(); i += 2) {
        all.push_back(std::stoi(digits.substr(i, 2), nullptr, 16));
    }
    return all;
}

octets json::bits() const
{
    octets all;
    for (const char digit : text()) {
        all.push_back(digit - '0');
    }
    return all;
}

std::vector<std::vector<int>> json::matrix() const
{
    std::vector<std::vector<int>> rows;
    for (const json& row : items()) {
        rows.emplace_back();
        for (const json& entry : row.items()) {
            rows.back().push_back(entry.integer());
        }
    }
    return rows;
}

json published_example(const std::string& name)
{
    return json::load(source_file("python/wlan/data/ht_examples.json"))[name];
}

samples load_samples(const std::string& path)
{
    std::ifstream file(path, std::ios::binary);
    if (!file) {
        throw std::runtime_error("cannot open " + path);
    }
    const std::filesystem::path type = std::filesystem::path(path).extension();
    if (type == ".cf32") {
        return read_pairs<float>(file);
    }
    if (type != ".txt") {
        return type == ".cs16" ? read_pairs<std::int16_t>(file)
                               : read_pairs<std::int8_t>(file);
    }
    samples all;
    for (float pair[2]; file >> pair[0] >> pair[1];) {
        all.emplace_back(pair[0], pair[1]);
    }
    return all;
}

} // namespace gr::wlan::test
