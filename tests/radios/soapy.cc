// SPDX-License-Identifier: GPL-3.0-or-later

#include "stand_in.h"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <complex>
#include <map>
#include <thread>

// A SoapySDR driver with one two-channel radio, driver=fake. It records tx0.cf32 and
// tx1.cf32, in whole buffers only, as a Pluto does. It receives rx.cf32, and then
// silence. With the device argument `rate` it has that rate alone, with `busy` it opens
// no stream, and with `stalled` it gives no samples.

namespace gr::wlan::test {
namespace {

using sample = std::complex<float>;
constexpr std::size_t soapy_buffer = 4096;

class fake_soapy : public SoapySDR::Device
{
public:
    explicit fake_soapy(SoapySDR::Kwargs arguments) : d_arguments(std::move(arguments)) {}

    std::size_t getNumChannels(int) const override { return 2; }

    SoapySDR::RangeList getSampleRateRange(int, std::size_t) const override
    {
        if (d_arguments.count("rate") == 0) {
            return { { 2e6, 61.44e6 } };
        }
        const double rate = std::stod(d_arguments.at("rate"));
        return { { rate, rate } };
    }
    SoapySDR::RangeList getFrequencyRange(int, std::size_t) const override
    {
        return { { 70e6, 3.8e9 } };
    }
    SoapySDR::RangeList getBandwidthRange(int, std::size_t) const override
    {
        return { { 1.5e6, 28e6 } };
    }
    SoapySDR::Range getGainRange(int, std::size_t) const override { return { -12, 64 }; }
    std::vector<std::string> listAntennas(int, std::size_t) const override
    {
        return { "BAND1", "BAND2" };
    }

    void setSampleRate(int side, std::size_t channel, double rate) override
    {
        keep(side, channel, "rate", rate);
    }
    void setFrequency(int side,
                      std::size_t channel,
                      double frequency,
                      const SoapySDR::Kwargs&) override
    {
        keep(side, channel, "frequency", std::clamp(frequency, 70e6, 3.8e9));
    }
    void setBandwidth(int side, std::size_t channel, double bandwidth) override
    {
        keep(side, channel, "bandwidth", bandwidth);
    }
    void setGain(int side, std::size_t channel, double gain) override
    {
        keep(side, channel, "gain", std::round(gain));
    }
    void setAntenna(int side, std::size_t channel, const std::string& port) override
    {
        note_setting(name_of(side, channel, "antenna"), port);
    }

    double getSampleRate(int side, std::size_t channel) const override
    {
        return d_settings.at(name_of(side, channel, "rate"));
    }
    double getFrequency(int side, std::size_t channel) const override
    {
        return d_settings.at(name_of(side, channel, "frequency"));
    }
    double getGain(int side, std::size_t channel) const override
    {
        return d_settings.at(name_of(side, channel, "gain"));
    }

    SoapySDR::Stream* setupStream(int,
                                  const std::string&,
                                  const std::vector<std::size_t>& channels,
                                  const SoapySDR::Kwargs&) override
    {
        if (d_arguments.count("busy") != 0) {
            throw std::runtime_error("the stand-in is busy");
        }
        d_buffers.assign(channels.size(), {});
        d_input = std::ifstream(stand_in_file("rx.cf32"));
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    std::size_t getStreamMTU(SoapySDR::Stream*) const override { return soapy_buffer; }

    int writeStream(SoapySDR::Stream*,
                    const void* const* buffers,
                    std::size_t count,
                    int&,
                    long long,
                    long) override
    {
        count = std::min(count, soapy_buffer - d_buffers[0].size());
        for (std::size_t i = 0; i < d_buffers.size(); ++i) {
            const auto* given = static_cast<const sample*>(buffers[i]);
            d_buffers[i].insert(d_buffers[i].end(), given, given + count);
        }
        if (d_buffers[0].size() == soapy_buffer) {
            record_buffers();
        }
        return static_cast<int>(count);
    }

    int readStream(SoapySDR::Stream*,
                   void* const* buffers,
                   std::size_t count,
                   int&,
                   long long&,
                   long) override
    {
        std::fill_n(static_cast<sample*>(buffers[0]), count, sample());
        if (!d_input.read(static_cast<char*>(buffers[0]), count * sizeof(sample))) {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
        return d_arguments.count("stalled") != 0 ? 0 : static_cast<int>(count);
    }

private:
    static std::string name_of(int side, std::size_t channel, const char* setting)
    {
        return (side == SOAPY_SDR_TX ? "tx" : "rx") + std::to_string(channel) + "_" +
               setting;
    }

    void keep(int side, std::size_t channel, const char* setting, double value)
    {
        note_setting(name_of(side, channel, setting), value);
        d_settings[name_of(side, channel, setting)] = value;
    }

    //! Of a run of silent buffers, only the first is recorded.
    void record_buffers()
    {
        static const std::vector<sample> silence(soapy_buffer);
        const bool was_silent = d_silent;
        d_silent = d_buffers[0] == silence;
        for (std::size_t i = 0; i < d_buffers.size(); ++i) {
            if (!d_silent || !was_silent) {
                std::ofstream(stand_in_file("tx" + std::to_string(i) + ".cf32"),
                              std::ios::app)
                    .write(reinterpret_cast<const char*>(d_buffers[i].data()),
                           soapy_buffer * sizeof(sample));
            }
            d_buffers[i].clear();
        }
        std::this_thread::sleep_for(std::chrono::microseconds(100));
    }

    SoapySDR::Kwargs d_arguments;
    std::map<std::string, double> d_settings;
    std::vector<std::vector<sample>> d_buffers;
    bool d_silent = false;
    std::ifstream d_input;
};

// NOLINTNEXTLINE(cert-err58-cpp): SoapySDR finds its drivers in this way.
const SoapySDR::Registry fake_driver(
    "fake",
    [](const SoapySDR::Kwargs&) {
        return SoapySDR::KwargsList{ { { "driver", "fake" } } };
    },
    [](const SoapySDR::Kwargs& arguments) -> SoapySDR::Device* {
        return new fake_soapy(arguments);
    },
    SOAPY_SDR_ABI_VERSION);

} // namespace
} // namespace gr::wlan::test
