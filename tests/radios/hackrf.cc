// SPDX-License-Identifier: GPL-3.0-or-later

#include "stand_in.h"

#include <libhackrf/hackrf.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstring>
#include <deque>
#include <thread>
#include <vector>

// A libhackrf with one HackRF in it, to go underneath the real SoapyHackRF driver. It
// records tx.cs8. It receives rx.cs8, and then silence.

using gr::wlan::test::note_setting;
using gr::wlan::test::stand_in_file;

struct hackrf_device {
    std::atomic<double> sample_rate{ 10e6 };
    std::atomic<bool> streaming{ false };
    std::thread thread;
};

namespace {

constexpr int transfer_size = 262144;
constexpr std::size_t transfers_in_flight = 4; //!< These are lost when streaming stops.
using transfer_buffer = std::vector<char>;

bool another_thread_is_busy()
{
    const std::string self = std::to_string(gettid());
    for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
        std::string status;
        std::getline(std::ifstream(task.path() / "stat"), status);
        if (task.path().filename() != self && status.find(") R ") != std::string::npos) {
            return true;
        }
    }
    return false;
}

/*!
 * Lets a transfer's time go by, and then more while the program still has work to do.
 * So the driver's ring runs dry or overflows only for the program's own reasons, and
 * never because the machine that runs the tests is busy.
 */
void await_transfer(const hackrf_device& device)
{
    const std::chrono::duration<double> time(transfer_size / (2 * device.sample_rate));
    do {
        std::this_thread::sleep_for(time);
    } while (device.streaming && another_thread_is_busy());
}

bool hand_over(hackrf_device* device,
               transfer_buffer& buffer,
               hackrf_sample_block_cb_fn callback,
               void* context)
{
    hackrf_transfer transfer{ device,        reinterpret_cast<uint8_t*>(buffer.data()),
                              transfer_size, transfer_size,
                              context,       context };
    return device->streaming && callback(&transfer) == 0;
}

void record(hackrf_device* device, hackrf_sample_block_cb_fn callback, void* context)
{
    std::ofstream file(stand_in_file("tx.cs8"));
    const transfer_buffer silence(transfer_size);
    std::deque<transfer_buffer> in_flight;
    while (hand_over(device, in_flight.emplace_back(transfer_size), callback, context)) {
        if (in_flight.size() > transfers_in_flight) {
            // Silence becomes a hole in the file, and takes no room.
            const int hole = in_flight.front() == silence ? transfer_size - 1 : 0;
            file.seekp(hole, std::ios::cur);
            file.write(in_flight.front().data(), transfer_size - hole).flush();
            in_flight.pop_front();
        }
        await_transfer(*device);
    }
}

void play(hackrf_device* device, hackrf_sample_block_cb_fn callback, void* context)
{
    std::ifstream file(stand_in_file("rx.cs8"));
    transfer_buffer buffer;
    do {
        await_transfer(*device);
        buffer.assign(transfer_size, 0);
        file.read(buffer.data(), transfer_size);
    } while (hand_over(device, buffer, callback, context));
}

int stop_streaming(hackrf_device* device)
{
    device->streaming = false;
    if (device->thread.joinable()) {
        device->thread.join();
    }
    return HACKRF_SUCCESS;
}

int start_streaming(decltype(record)* work,
                    hackrf_device* device,
                    hackrf_sample_block_cb_fn callback,
                    void* context)
{
    stop_streaming(device);
    device->streaming = true;
    device->thread = std::thread(work, device, callback, context);
    return HACKRF_SUCCESS;
}

int noted(const char* name, double value)
{
    note_setting(name, value);
    return HACKRF_SUCCESS;
}

} // namespace

// Finding and opening.

int hackrf_init() { return HACKRF_SUCCESS; }
int hackrf_exit() { return HACKRF_SUCCESS; }
const char* hackrf_error_name(hackrf_error) { return "stand-in error"; }
const char* hackrf_board_id_name(hackrf_board_id) { return "HackRF One"; }

hackrf_device_list_t* hackrf_device_list()
{
    return new hackrf_device_list_t{ nullptr, nullptr, nullptr, 1, nullptr, 0 };
}

void hackrf_device_list_free(hackrf_device_list_t* list) { delete list; }

int hackrf_open_by_serial(const char*, hackrf_device** device)
{
    *device = new hackrf_device;
    return noted("amp", 0); // The driver sets this only to change it.
}

int hackrf_device_list_open(hackrf_device_list_t*, int, hackrf_device** device)
{
    return hackrf_open_by_serial(nullptr, device);
}

int hackrf_close(hackrf_device* device)
{
    stop_streaming(device);
    delete device;
    return HACKRF_SUCCESS;
}

int hackrf_board_id_read(hackrf_device*, uint8_t* value)
{
    *value = 2;
    return HACKRF_SUCCESS;
}

int hackrf_version_string_read(hackrf_device*, char* version, uint8_t length)
{
    std::strncpy(version, "stand-in", length);
    return HACKRF_SUCCESS;
}

int hackrf_board_partid_serialno_read(hackrf_device*,
                                      read_partid_serialno_t* read_partid_serialno)
{
    *read_partid_serialno = { { 0, 0 }, { 0, 0, 0, 0x80211 } };
    return HACKRF_SUCCESS;
}

int hackrf_si5351c_read(hackrf_device*, uint16_t, uint16_t* value)
{
    *value = 0;
    return HACKRF_SUCCESS;
}

// Settings.

int hackrf_set_freq(hackrf_device*, uint64_t freq_hz)
{
    return noted("frequency", freq_hz);
}
int hackrf_set_amp_enable(hackrf_device*, uint8_t value) { return noted("amp", value); }
int hackrf_set_antenna_enable(hackrf_device*, uint8_t value)
{
    return noted("bias", value);
}
int hackrf_set_lna_gain(hackrf_device*, uint32_t value) { return noted("lna", value); }
int hackrf_set_vga_gain(hackrf_device*, uint32_t value) { return noted("vga", value); }
int hackrf_set_txvga_gain(hackrf_device*, uint32_t value) { return noted("gain", value); }

int hackrf_set_baseband_filter_bandwidth(hackrf_device*, uint32_t bandwidth_hz)
{
    return noted("bandwidth", bandwidth_hz);
}

//! As in the real library, this narrows the filter to three quarters of the rate.
int hackrf_set_sample_rate(hackrf_device* device, double freq_hz)
{
    device->sample_rate = freq_hz;
    noted("bandwidth", 0.75 * freq_hz);
    return noted("rate", freq_hz);
}

uint32_t hackrf_compute_baseband_filter_bw(uint32_t bandwidth_hz) { return bandwidth_hz; }

uint32_t hackrf_compute_baseband_filter_bw_round_down_lt(uint32_t bandwidth_hz)
{
    return bandwidth_hz / 4 * 3;
}

// Streaming.

int hackrf_start_tx(hackrf_device* device,
                    hackrf_sample_block_cb_fn callback,
                    void* tx_ctx)
{
    return start_streaming(&record, device, callback, tx_ctx);
}

int hackrf_start_rx(hackrf_device* device,
                    hackrf_sample_block_cb_fn callback,
                    void* rx_ctx)
{
    return start_streaming(&play, device, callback, rx_ctx);
}

int hackrf_stop_tx(hackrf_device* device) { return stop_streaming(device); }
int hackrf_stop_rx(hackrf_device* device) { return stop_streaming(device); }

int hackrf_is_streaming(hackrf_device* device)
{
    return device->streaming ? HACKRF_TRUE : HACKRF_ERROR_STREAMING_STOPPED;
}
