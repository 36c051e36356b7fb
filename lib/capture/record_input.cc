// SPDX-License-Identifier: GPL-3.0-or-later

#include "capture/record_input.h"

#include "base/checks.h"
#include "capture/link_headers.h"

#include <pcap/pcap.h>

#include <algorithm>

namespace gr::wlan {
namespace {

class pcap_input : public record_input
{
public:
    explicit pcap_input(file input)
    {
        char cause[PCAP_ERRBUF_SIZE] = "";
        d_capture.reset(pcap_fopen_offline_with_tstamp_precision(
            input.get(), PCAP_TSTAMP_PRECISION_NANO, cause));
        if (!d_capture) {
            refuse("this is not a readable pcap or pcapng: ", cause);
        }
        d_file = input.release(); // libpcap closes it.
        if (!is_wlan_link(pcap_datalink(d_capture.get()))) {
            refuse_link_type(pcap_datalink(d_capture.get()));
        }
    }

    std::optional<capture_record> next() override
    {
        pcap_pkthdr* header = nullptr;
        const std::uint8_t* octets = nullptr;
        const int status = pcap_next_ex(d_capture.get(), &header, &octets);
        if (status == PCAP_ERROR && std::feof(d_file) == 0) {
            refuse(pcap_geterr(d_capture.get()));
        }
        if (status != 1) {
            d_cut_off = status == PCAP_ERROR;
            return std::nullopt;
        }
        const int extension = pcap_datalink_ext(d_capture.get());
        // libpcap reads the unsigned seconds as signed.
        const auto seconds = static_cast<std::uint32_t>(header->ts.tv_sec);
        return capture_record{ { octets, header->caplen },
                               header->caplen < header->len,
                               time_ns(seconds, header->ts.tv_usec),
                               pcap_datalink(d_capture.get()),
                               LT_FCS_LENGTH_PRESENT(extension) != 0 &&
                                   LT_FCS_LENGTH(extension) != 0 };
    }

private:
    std::unique_ptr<pcap_t, void (*)(pcap_t*)> d_capture{ nullptr, &pcap_close };
    std::FILE* d_file = nullptr;
};

} // namespace

std::unique_ptr<record_input> record_input::open_pcap(file input)
{
    return std::make_unique<pcap_input>(std::move(input));
}

void record_input::refuse_link_type(int link_type)
{
    refuse("the capture's link type is ",
           pcap_datalink_val_to_description_or_dlt(link_type),
           ", but must be 802.11, bare or with a radiotap, PPI, Prism or AVS header, as "
           "from monitor mode");
}

std::int64_t record_input::time_ns(std::int64_t seconds, std::int64_t nanoseconds)
{
    constexpr std::int64_t billion = 1'000'000'000;
    return std::clamp<std::int64_t>(seconds, 0, 9 * billion) * billion +
           std::clamp<std::int64_t>(nanoseconds, 0, billion - 1);
}

} // namespace gr::wlan
