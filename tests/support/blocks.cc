// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/blocks.h"

#include "blocks/frame_metadata.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/wlan/blocks/decoders.h>
#include <gnuradio/wlan/blocks/edmg.h>
#include <gnuradio/wlan/blocks/encoders.h>
#include <gnuradio/wlan/blocks/frame_builder.h>
#include <gnuradio/wlan/blocks/frame_parser.h>
#include <gnuradio/wlan/blocks/mac_fec.h>
#include <gnuradio/wlan/blocks/mapping.h>
#include <gnuradio/wlan/blocks/ofdma_transmitter.h>
#include <gnuradio/wlan/blocks/pcap_sink.h>
#include <gnuradio/wlan/blocks/transmitter.h>
#include <gnuradio/wlan/coding/crc.h>

#include <random>

namespace gr::wlan::test {
namespace {

constexpr int input_buffer = 1 << 18;
constexpr int output_buffer = 1 << 12;

struct message_dispatcher : gr::basic_block {
    using gr::basic_block::dispatch_msg;
};

pdu through(const gr::block_sptr& block, const pdu& frame)
{
    hand_driven driven(block);
    driven.send(frame.to_message());
    return pdu(driven.take("out").at(0));
}

pdu unchanged(const pdu& psdu) { return psdu; }

template <fec_coding Coding>
pdu scrambled(const pdu& psdu)
{
    pdu frame = psdu;
    frame.set_text("coding", to_string(Coding));
    if (Coding == fec_coding::ldpc && psdu.text("format") == "non_ht") {
        frame.set_text("format", "ht");
    }
    return through(scrambler::make(), through(parameter_calculator::make(), frame));
}

pdu coded(const pdu& psdu)
{
    return psdu.text("coding") == "ldpc"
               ? through(ldpc_encoder::make(), scrambled<fec_coding::ldpc>(psdu))
               : through(bcc_encoder::make(), scrambled<fec_coding::bcc>(psdu));
}

template <fec_coding Coding>
pdu soft(const pdu& psdu)
{
    pdu frame = psdu;
    frame.set_text("coding", to_string(Coding));
    frame = coded(frame);
    std::vector<float> values;
    for (const std::uint8_t bit : unpack_bits(frame.bits())) {
        values.push_back(bit == 1 ? 1 : -1);
    }
    frame.set_data(pmt::init_f32vector(values.size(), values));
    return frame;
}

pdu as_data_frame(const pdu& psdu)
{
    pdu frame = psdu;
    frame.set_octets(data_frame(psdu.octets(), {}));
    return frame;
}

pdu edmg_header(const pdu& psdu)
{
    pdu frame = psdu;
    frame.set_octets(psdu.octets().first(edmg_header_bits / 8));
    frame.set_text("phy", psdu.text("coding") == "ldpc" ? "sc" : "ofdm");
    frame.set_integer("nsts", read_mode(psdu).n_sts());
    return frame;
}

std::shared_ptr<pdu_block> edmg_symbol_encoder()
{
    edmg_encoder_options options;
    options.output = edmg_output::symbols;
    options.stages = true;
    return edmg_header_encoder::make(default_seed, {}, options);
}

std::shared_ptr<pdu_block> transmitter_for_two()
{
    constexpr int two_units_of_106 = 96;
    return ofdma_transmitter::make({ ppdu_format::he }, { { two_units_of_106 } });
}

pdu for_first_user(const pdu& psdu)
{
    pdu frame;
    frame.set_octets(psdu.octets());
    frame.set_integer("mcs", 7);
    frame.set_integer("sta_id", 1);
    frame.set("last_user", pmt::PMT_T);
    return frame;
}

template <frame_type Type, int Aggregate = 1>
std::shared_ptr<pdu_block> builder_of()
{
    frame_builder_options options;
    options.type = Type;
    options.aggregate = Aggregate;
    return frame_builder::make(options);
}

template <typename Block>
std::shared_ptr<pdu_block> with_defaults()
{
    return Block::make();
}

} // namespace

gr::block_sptr message_probe::make(const handler& handle)
{
    return gnuradio::make_block_sptr<message_probe>(handle);
}

message_probe::message_probe(const handler& handle)
    : gr::block("message_probe", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0))
{
    message_port_register_in(pmt::mp("in"));
    set_msg_handler(pmt::mp("in"), handle);
}

hand_driven::hand_driven(gr::block_sptr block) : d_block(std::move(block))
{
    d_block->set_log_level("off");
    for (const char* port : { "out", "error" }) {
        // With no scheduler to empty it, the probe's own queue keeps the messages.
        const auto& probe = d_probes[port] = message_probe::make({});
        if (d_block->has_msg_port(pmt::mp(port))) {
            d_block->message_port_sub(pmt::mp(port),
                                      pmt::cons(probe->alias_pmt(), pmt::mp("in")));
        }
    }

    const int n_inputs = d_block->input_signature()->max_streams();
    const int n_outputs = d_block->output_signature()->max_streams();
    const gr::block_detail_sptr detail = gr::make_block_detail(n_inputs, n_outputs);
    const auto buffer = [&](int size) {
        return gr::make_buffer(size, sizeof(gr_complex), 1, 1, d_block, d_block);
    };
    for (int port = 0; port < n_inputs; ++port) {
        detail->set_input(port, gr::buffer_add_reader(buffer(input_buffer), 0, d_block));
    }
    for (int port = 0; port < n_outputs; ++port) {
        detail->set_output(port, buffer(output_buffer));
        d_stream_starts.push_back(d_streams.emplace_back(output_buffer).data());
    }
    d_block->set_detail(detail);
    d_block->clear_finished();
}

hand_driven::~hand_driven() { d_block->set_detail(nullptr); }

void hand_driven::send(const pmt::pmt_t& message)
{
    ((*d_block).*&message_dispatcher::dispatch_msg)(pmt::mp("in"), message);
}

void hand_driven::push(const samples& input, const std::vector<gr::tag_t>& tags)
{
    const gr::buffer_reader_sptr reader = d_block->detail()->input(0);
    const gr::buffer_sptr buffer = reader->buffer();
    if (input.size() > static_cast<std::size_t>(buffer->space_available())) {
        throw std::length_error("more samples than the block's input holds");
    }
    for (gr::tag_t tag : tags) {
        tag.offset += buffer->nitems_written();
        buffer->add_item_tag(tag);
    }
    std::copy(
        input.begin(), input.end(), static_cast<gr_complex*>(buffer->write_pointer()));
    buffer->update_write_pointer(static_cast<int>(input.size()));
    gr_vector_int counts = { reader->items_available() };
    gr_vector_const_void_star starts = { reader->read_pointer() };
    d_block->general_work(output_buffer, counts, starts, d_stream_starts);
}

messages hand_driven::take(const std::string& port)
{
    messages all;
    while (pmt::pmt_t message = d_probes.at(port)->delete_head_nowait(pmt::mp("in"))) {
        all.push_back(std::move(message));
    }
    return all;
}

void hand_driven::pull(samples& output)
{
    output.clear();
    gr_vector_int no_counts;
    gr_vector_const_void_star no_inputs;
    for (int count = d_streams.empty() ? 0 : 1; count > 0;) {
        count =
            d_block->general_work(output_buffer, no_counts, no_inputs, d_stream_starts);
        output.insert(output.end(), d_streams[0].begin(), d_streams[0].begin() + count);
        d_block->detail()->produce_each(count);
    }
}

octets numbered_frame(std::uint32_t number, std::size_t length)
{
    octets frame(length - fcs_size);
    std::generate(frame.begin(), frame.end(), std::minstd_rand(number + 1));
    frame[0] = 0x88;
    frame[1] = 0x80;
    append_fcs(frame);
    return frame;
}

pdu psdu_in_mode(const octets& psdu, const phy_mode& mode)
{
    pdu frame;
    frame.set_octets(psdu);
    write_mode(frame, mode);
    return frame;
}

const std::vector<block_under_test>& every_pdu_block()
{
    static const std::vector<block_under_test> blocks = {
        { "parameter_calculator", with_defaults<parameter_calculator>, unchanged },
        { "scrambler", with_defaults<scrambler>, unchanged },
        { "ldpc_encoder", with_defaults<ldpc_encoder>, scrambled<fec_coding::ldpc> },
        { "bcc_encoder", with_defaults<bcc_encoder>, scrambled<fec_coding::bcc> },
        { "ofdm_modulator", with_defaults<ofdm_modulator>, coded },
        { "transmitter", with_defaults<transmitter>, unchanged },
        { "ofdma_transmitter", transmitter_for_two, for_first_user, false },
        { "ldpc_decoder", with_defaults<ldpc_decoder>, soft<fec_coding::ldpc> },
        { "bcc_decoder", with_defaults<bcc_decoder>, soft<fec_coding::bcc> },
        { "mapper", with_defaults<mapper>, coded },
        { "demapper",
          with_defaults<demapper>,
          [](const pdu& psdu) { return through(mapper::make(), coded(psdu)); } },
        { "mac_fec_encoder", with_defaults<mac_fec_encoder>, unchanged },
        { "mac_fec_decoder",
          with_defaults<mac_fec_decoder>,
          [](const pdu& psdu) { return through(mac_fec_encoder::make(), psdu); } },
        { "edmg_header_encoder", edmg_symbol_encoder, edmg_header },
        { "edmg_header_decoder",
          with_defaults<edmg_header_decoder>,
          [](const pdu& psdu) {
              return through(edmg_symbol_encoder(), edmg_header(psdu));
          } },
        { "frame_builder of data", builder_of<frame_type::data>, unchanged, false },
        { "frame_builder of beacons", builder_of<frame_type::beacon>, unchanged, false },
        { "frame_builder of A-MPDUs",
          builder_of<frame_type::qos_data, 2>,
          unchanged,
          false },
        { "frame_parser", with_defaults<frame_parser>, as_data_frame, false },
        { "pcap_sink",
          []() -> std::shared_ptr<pdu_block> { return pcap_sink::make("/dev/null"); },
          unchanged,
          false }
    };
    return blocks;
}

} // namespace gr::wlan::test
