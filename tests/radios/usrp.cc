// SPDX-License-Identifier: GPL-3.0-or-later

#include "stand_in.h"

#include <uhd/device.hpp>
#include <uhd/exception.hpp>
#include <uhd/property_tree.hpp>
#include <uhd/types/ranges.hpp>
#include <uhd/usrp/subdev_spec.hpp>
#include <uhd/utils/static.hpp>

#include <chrono>
#include <cmath>
#include <complex>
#include <optional>
#include <thread>

// A UHD module that adds a two-channel USRP, type=fake, underneath the stock blocks.
// It lists each call of send() in sends.txt and records tx0.cf32 and tx1.cf32. It
// receives rx.cf32 and rx1.cf32, and then silence. With the device argument `stalled` it
// takes nothing. With `b210`, its clock follows the rate, and two channels stop at 30.72
// MS/s.

namespace gr::wlan::test {
namespace {

using sample = std::complex<float>;
constexpr std::size_t usrp_packet = 2040;

void pass_time(double seconds)
{
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

double steady_seconds()
{
    const auto now = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double>(now).count();
}

double usual_clock_rate()
{
    const char* rate = std::getenv("WLAN_STAND_IN_CLOCK");
    return rate != nullptr ? std::stod(rate) : 200e6;
}

class usrp_recorder : public uhd::tx_streamer
{
public:
    usrp_recorder(std::size_t channels, bool stalled)
        : d_stalled(stalled), d_sends(stand_in_file("sends.txt"))
    {
        for (std::size_t i = 0; i < channels; ++i) {
            d_files.emplace_back(stand_in_file("tx" + std::to_string(i) + ".cf32"));
        }
    }

    std::size_t get_num_channels() const override { return d_files.size(); }
    std::size_t get_max_num_samps() const override { return usrp_packet; }

    std::size_t send(const buffs_type& buffers,
                     const std::size_t count,
                     const uhd::tx_metadata_t& given,
                     const double /*timeout*/) override
    {
        // UHD keeps an empty start of burst, and its flags replace those of the next
        // send.
        if (count == 0 && given.start_of_burst) {
            d_kept = given;
            return 0;
        }
        uhd::tx_metadata_t metadata = given;
        if (d_kept) {
            metadata.start_of_burst = true;
            metadata.end_of_burst = d_kept->end_of_burst;
            d_kept.reset();
        }
        if (d_stalled) {
            pass_time(0.01);
            return 0;
        }
        for (std::size_t i = 0; i < d_files.size() && count > 0; ++i) {
            d_files[i].write(static_cast<const char*>(buffers[i]),
                             count * sizeof(sample));
            d_files[i].flush();
        }
        d_sends << count << ' ' << metadata.start_of_burst << ' ' << metadata.end_of_burst
                << ' ' << metadata.has_time_spec << ' ' << std::setprecision(17)
                << metadata.time_spec.get_real_secs() << '\n'
                << std::flush;
        return count;
    }

    bool recv_async_msg(uhd::async_metadata_t&, double timeout) override
    {
        pass_time(timeout);
        return false;
    }

private:
    bool d_stalled;
    std::optional<uhd::tx_metadata_t> d_kept;
    std::ofstream d_sends;
    std::vector<std::ofstream> d_files;
};

class usrp_player : public uhd::rx_streamer
{
public:
    explicit usrp_player(std::size_t channels)
    {
        for (std::size_t i = 0; i < channels; ++i) {
            d_files.emplace_back(stand_in_file(i == 0 ? "rx.cf32" : "rx1.cf32"));
        }
    }

    std::size_t get_num_channels() const override { return d_files.size(); }
    std::size_t get_max_num_samps() const override { return usrp_packet; }

    void issue_stream_cmd(const uhd::stream_cmd_t& command) override
    {
        d_running = command.stream_mode != uhd::stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS;
    }

    std::size_t recv(const buffs_type& buffers,
                     const std::size_t count,
                     uhd::rx_metadata_t& metadata,
                     const double /*timeout*/,
                     const bool /*one_packet*/) override
    {
        metadata.reset();
        if (!d_running) {
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_TIMEOUT;
            return 0;
        }
        metadata.has_time_spec = true;
        for (std::size_t i = 0; i < d_files.size(); ++i) {
            std::fill_n(static_cast<sample*>(buffers[i]), count, sample());
            d_files[i].read(static_cast<char*>(buffers[i]), count * sizeof(sample));
        }
        if (!d_files[0]) {
            pass_time(0.01);
        }
        return count;
    }

private:
    std::vector<std::ifstream> d_files;
    bool d_running = false;
};

class fake_usrp : public uhd::device
{
public:
    explicit fake_usrp(const uhd::device_addr_t& address)
        : d_clock_rate(address.cast<double>("master_clock_rate", usual_clock_rate())),
          d_stalled(address.has_key("stalled")),
          d_b210(address.has_key("b210"))
    {
        _type = USRP;
        _tree = uhd::property_tree::make();
        constant<std::string>("/name", "stand-in");
        constant<std::string>("/mboards/0/name", "stand-in");
        constant<std::string>("/mboards/0/clock_source/value", "internal");
        constant("/mboards/0/tick_rate", d_clock_rate);
        _tree->create<uhd::time_spec_t>("/mboards/0/time/now")
            .add_coerced_subscriber([this](const uhd::time_spec_t& time) {
                d_epoch = steady_seconds() - time.get_real_secs();
            })
            .set_publisher(
                [this] { return uhd::time_spec_t(steady_seconds() - d_epoch); });
        for (const std::string side : { "tx", "rx" }) {
            constant("/mboards/0/" + side + "_subdev_spec",
                     uhd::usrp::subdev_spec_t("A:0 A:1"));
            constant("/mboards/0/" + side + "_codecs/A/gains", 0);
            add_channel(side, "0");
            add_channel(side, "1");
        }
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t& arguments) override
    {
        return std::make_shared<usrp_player>(arguments.channels.size());
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t& arguments) override
    {
        const double rate =
            _tree->access<double>("/mboards/0/tx_dsps/0/rate/value").get();
        if (d_b210 && arguments.channels.size() > 1 && rate > 30.72e6) {
            throw uhd::value_error(
                "two channels need a master clock of at most 30.72 MHz");
        }
        return std::make_shared<usrp_recorder>(arguments.channels.size(), d_stalled);
    }

    bool recv_async_msg(uhd::async_metadata_t&, double timeout) override
    {
        pass_time(timeout);
        return false;
    }

private:
    template <typename T>
    void constant(const std::string& path, const T& value)
    {
        _tree->create<T>(path).set(value);
    }

    //! As in a real USRP, a value out of range becomes the nearest within it.
    void setting(const std::string& path,
                 const std::string& name,
                 const uhd::meta_range_t& range)
    {
        constant(path + "/range", range);
        _tree->create<double>(path + "/value")
            .set_coercer([range](double value) { return range.clip(value, true); })
            .set(range.start())
            .add_coerced_subscriber([name](double value) { note_setting(name, value); });
    }

    void add_channel(const std::string& side, const std::string& index)
    {
        const std::string dsp = "/mboards/0/" + side + "_dsps/" + index;
        const std::string front = "/mboards/0/dboards/A/" + side + "_frontends/" + index;
        const std::string name = side + index + "_";
        uhd::meta_range_t rates;
        for (int divisor = 512; divisor >= 1; --divisor) {
            rates.emplace_back(d_clock_rate / divisor);
        }
        const uhd::meta_range_t any_rate(62.5e3, 61.44e6);
        setting(dsp + "/rate", name + "rate", d_b210 ? any_rate : rates);
        // A B210 lists only the rates of the clock that it has at the time.
        _tree->access<uhd::meta_range_t>(dsp + "/rate/range").set(rates);
        setting(dsp + "/freq", name + "shift", { -1e6, 1e6 });
        setting(front + "/freq", name + "frequency", { 70e6, 6e9 });
        setting(front + "/gains/PGA", name + "gain", { 0, 80, 0.25 });
        setting(front + "/bandwidth", name + "bandwidth", { 200e3, 160e6 });
        constant<std::string>(front + "/name", "stand-in");
        constant<std::vector<std::string>>(front + "/antenna/options",
                                           { "TX/RX", "RX2" });
        _tree->create<std::string>(front + "/antenna/value")
            .set("TX/RX")
            .add_coerced_subscriber([name](const std::string& port) {
                note_setting(name + "antenna", port);
            });
    }

    double d_clock_rate;
    bool d_stalled;
    bool d_b210;
    double d_epoch = steady_seconds() - 1000;
};

uhd::device_addrs_t find_fake_usrp(const uhd::device_addr_t& hint)
{
    if (hint.get("type", "fake") != "fake") {
        return {};
    }
    return { uhd::device_addr_t("type=fake") };
}

UHD_STATIC_BLOCK(register_fake_usrp)
{
    uhd::device::register_device(
        &find_fake_usrp,
        [](const uhd::device_addr_t& address) {
            return std::make_shared<fake_usrp>(address);
        },
        uhd::device::USRP);
}

} // namespace
} // namespace gr::wlan::test
