// SPDX-License-Identifier: GPL-3.0-or-later

// The C++ names that release 0.2.0 added. This file is compiled and linked, and never
// run. Structs are filled by position, which pins the order of their members.

// clang-format off
// NOLINTBEGIN
#define USE(name) namespace gr::wlan::release_0_2_0 { void name(); } void gr::wlan::release_0_2_0::name()
template <typename... Values> static void use(const Values&...) {}

#include <complex>
#include <cstdint>
#include <vector>
static std::vector<std::uint8_t> octets;
static std::vector<std::int8_t> int8s;
static std::vector<float> floats;
static std::vector<std::complex<float>> samples;
static std::vector<std::complex<float>*> outputs;
static std::vector<const std::complex<float>*> inputs;
#include <gnuradio/wlan/base/code_rate.h>
#include <gnuradio/wlan/formats/mode.h>
static gr::wlan::phy_mode mode;
USE(mode_h) {
    const phy_mode m{ ppdu_format::vht, 0, 20, fec_coding::ldpc, 0, false, true, false, 1, 63, 0, 800, 2, false, 0, 0, 16, 0, false, false, guard_type::normal, false, 0, false, 0, 0, 1, 0 };
    use(m.streams, m.group_id, m.partial_aid, m.guard_ns, m.ltf, m.dcm, m.extended_range, m.midamble, m.padding_us, m.bss_color, m.uplink, m.short_preamble, m.guard, m.long_ldpc, m.extended_mcs, m.txop_ps_not_allowed, m.eof_padding, m.ru_size, m.ru_index, m.sta_id, m.scrambler_degree(), m.sample_rate());
    use(ppdu_format::dmg, ppdu_format::edmg, ppdu_format::he, ppdu_format::eht, ppdu_format::dsss, guard_type::short_guard, parse_guard(to_string(guard_type::long_guard)));
}
#include <gnuradio/wlan/coding/scrambler.h>
#include <gnuradio/wlan/coding/bcc.h>
#include <gnuradio/wlan/coding/ldpc_decoder.h>
static gr::wlan::packed_bits bits;
static std::vector<gr::wlan::ldpc_status> status;
USE(scrambler_h) { validate_seed(1, eht_scrambler_degree); use(max_seed(legacy_scrambler_degree), scramble(bits, octets.data(), 1, 11), advance_scrambler(1, 1, 11), next_seed(1, 11), seed_within(1, 11)); }
USE(ldpc_decoder_h) { ldpc_codeword_decoder(ldpc_code::ht(648, { 1, 2 })).decode_soft(floats, octets, status, floats); }
#include <gnuradio/wlan/coding/bcc_ppdu_decoder.h>
USE(bcc_ppdu_decoder_h) { const bcc_encoders e{ { 1, 2 }, 1, 1, 1 }; use(e.rate, e.n_es, e.turn, e.n_cbps); bcc_ppdu_decoder().decode(int8s, e, 1, bits); }
#include <gnuradio/wlan/coding/ldpc_ppdu_decoder.h>
USE(ldpc_ppdu_decoder_h) { ldpc_ppdu_decoder d; d.decode(floats, {}, bits, status); d.decode(int8s, {}, bits, status); d.decode_start(int8s, {}, true, bits, status); }
#include <gnuradio/wlan/capture/pcap.h>
USE(pcap_limits) { use(pcap_writer::max_psdu_size); static_assert(pcap_writer::max_frame_size == 65535); }
#include <gnuradio/wlan/coding/ldpc_parameters.h>
USE(ldpc_parameters_h) { use(ldpc_parameters{}.n_first_data); }
#include <gnuradio/wlan/coding/data_field.h>
USE(data_field_h) {
    const data_sizes s{ fec_coding::ldpc, 0, 0, 0, ldpc_parameters{}, bcc_parameters{}, bcc_encoders{}, 0, 0, 7, post_fec_padding{ 0, 0, false } };
    use(s.coding, s.psdu_length, s.n_cbps, s.n_sym, s.ldpc, s.bcc, s.encoders, s.tail_start, s.service, s.scrambler_degree, s.post_fec.n_symbols, s.post_fec.n_bits, s.post_fec.odd_bit, s.post_fec.any(), s.n_data(), s.n_coded(), s.n_avbits());
    make_data_field(octets, s, bits); scramble_data_field(octets, s, 1, bits); use(descramble_data_field(bits, s, octets), descramble_service(bits, 1), recover_seed(bits, 11));
}
#include <gnuradio/wlan/mac/ampdu.h>
USE(ampdu_h) { const ampdu_limits l{ 1, 1, true }; make_single_mpdu(octets, octets); add_eof_padding(octets, 1); use(l.max_size, l.max_frame_size, l.eof, ampdu_builder(0, 1, l), starts_with_eof(octets), split_ampdu(octets, l)); }
#include <gnuradio/wlan/mac/channel_numbers.h>
USE(channel_numbers_h) { use(channel_frequency(1), channel_frequency(1, 40, 5, parse_secondary("")), secondary_side::usual, secondary_side::above, secondary_side::below, nearest_channel(1).channel, channel_number{ 1, 2.4 }.band); }
#include <gnuradio/wlan/mac/ethernet.h>
USE(ethernet_h) { const msdu m = from_ethernet(octets); use(snap_header_size, experimental_ethertype, snap_ethertype(octets), to_ethernet(m.destination, m.source, m.body)); }
#include <gnuradio/wlan/mac/parsed_frame.h>
USE(parsed_frame_h) { const parsed_frame f = parse_frame(octets); use(parse_frame(octets, false), f.type, f.subtype, f.kind, f.addresses, f.destination, f.source, f.bssid, f.sequence, f.tid, f.retry, f.encrypted, f.fragmented, f.amsdu, f.body, f.ethertype, f.payload, f.fcs_ok, f.carries_data()); }
#include <gnuradio/wlan/formats/aggregation.h>
#include <gnuradio/wlan/formats/data_decoder.h>
#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/formats/signal_fields.h>
#include <gnuradio/wlan/formats/dmg/edmg_header.h>
#include <gnuradio/wlan/formats/dmg/edmg_header_decoder.h>
#include <gnuradio/wlan/formats/dmg/edmg_modulator.h>
#include <gnuradio/wlan/formats/dmg/edmg_unconfirmed.h>
USE(aggregation_h) { use(ampdu_limits_of(mode), data_field_sizes(1, mode)); }
#include <gnuradio/wlan/formats/dmg/edmg_packet.h>
USE(edmg_packet_h) { const std::vector<std::vector<std::uint8_t>> psdus; use(transmit_a_ppdu(psdus, { &mode, 1 }), transmit_a_ppdu(psdus, { &mode, 1 }, 1, false, 2), edmg_stf(), edmg_stf(1, 1), edmg_cef(), edmg_cef(1, 1)); }
#include <gnuradio/wlan/formats/he/ofdma_packet.h>
USE(ofdma_packet_h) { const ofdma_options o{ { 0 }, 0, false }; const ofdma_packet p({ ofdma_user{ octets, mode, 1 } }, o); use(no_station, o.allocation, o.sig_b_mcs, o.sig_b_dcm, allocated_units(20, {}), allocated_units(20, {}, 1), p.users()[0].psdu, p.users()[0].mode, p.users()[0].seed, p.mode(), p.encode()); }
#include <gnuradio/wlan/formats/mode_fields.h>
USE(mode_fields_h) { const mode_field& f = find_mode_field(""); f.set(mode, f.get(mode)); use(mode_fields(), f.name, f.label, f.help, f.formats, f.choices, f.belongs_to(mode.format), f.listed_for(mode.format), override_mode(mode, mode_changes{}), mode_value{ 1 }); }
#include <gnuradio/wlan/formats/named_mode.h>
USE(named_mode_h) { use(named_mode(""), named_mode("", { { "mcs", 1 } })); }
#include <gnuradio/wlan/formats/registry.h>
USE(registry_h) { const format_info& f = describe(ppdu_formats()[0]); use(f.name, f.label, f.title, f.defaults, f.bandwidths, f.mcs, f.mcs_labels, f.max_length, f.ampdu, f.sounds, non_ht_rate(mode)); }
#include <gnuradio/wlan/formats/received_packet.h>
USE(received_packet_h) {
    const receiver_options o{ 20, false, false, true, 20, max_antennas, { ppdu_format::ht }, false, 2 }; o.validate(); const received_packet p; receiver_counts c;
    use(o.antennas, o.formats, o.header_only, o.threads, p.antennas, p.csi_raw, p.tone_spacing, p.sta_id, p.ppdu_index, p.impulse_response, c.soundings, c[loss::bad_fcs]);
    use(loss::bad_header, loss::cut_short, loss::overrun, loss::more_streams, loss::too_wide, loss::vht, loss::unsupported, loss::soundings);
}
#include <gnuradio/wlan/capture/pcap.h>
#include <gnuradio/wlan/capture/resampler.h>
USE(capture_h) { pcap_reader r("name"); use(r.foreign(), r.cut_off()); }
#include <gnuradio/wlan/transmit/ppdu_modulator.h>
#include <gnuradio/wlan/transmit/ofdma.h>
#include <gnuradio/wlan/transmit/resampling_modulator.h>
USE(resampling_modulator_h) {
    const ofdma_packet p({}); resampling_modulator m({}, 1e6); m.check_rate(mode, 1e6); m.set_sample_rate(m.sample_rate()); m.modulate(bits, 1, mode, samples); m.modulate(p, samples);
    use(transmit(p), transmit(p, {}, 1e6), transmit(octets, mode, 1, {}, 1e6), waveform_size(1, mode, {}, 1e6), waveform_size(p, {}, 1e6));
}
#include <gnuradio/wlan/transmit/burst_writer.h>
USE(burst_writer_h) {
    const burst_shape s{ waveform_options{}, 0.1F, true, 0, 0, 0, 1, 1e6 }; s.validate(); burst_writer w(s, 1, true, 7);
    w.set_level(w.level()); w.set_sample_rate(1e6); w.set_seed(w.seed()); w.set_scrambler_degree(11); w.begin(octets, mode); w.begin(bits, 1, mode); w.begin(ofdma_packet({})); w.skip(1);
    use(s.waveform, s.level, s.clamp, s.lead_in, s.tail, s.interval, s.multiple, s.sample_rate, w.clamped(), w.take_seed(), w.size(), w.packet_size(), w.left(), w.write(outputs, 1));
}
#include <gnuradio/wlan/transmit/symbol_stages.h>
USE(symbol_stages_h) { const symbol_stages s = *symbol_stages::of(bits, 1, mode); use(s.n_sym, s.parsed, s.interleaved, s.points, s.tones, s.fields[0].name, s.fields[0].n_symbols, s.fields[0].symbol_ns); }
#include <gnuradio/wlan/receive/stream_receiver.h>
USE(stream_receiver_h) { stream_receiver({}, 2).process(inputs, 1); }
#include <gnuradio/wlan/receive/resampling_receiver.h>
USE(resampling_receiver_h) {
    const stream_rates s{ 1e6, 0, stream_rates::usual_channel_rate(20) }; resampling_receiver r({}, s);
    use(s.sample_rate, s.offset, s.channel_rate, r.process(samples), r.process(inputs, 1), r.flush(), r.counts(), r.position(), r.set_rates(r.rates()), r.clock_scale(), r.oversample(), receive(samples, {}, s));
}
#include <gnuradio/wlan/simulation/fading_channel.h>
USE(fading_channel_h) {
    fading_channel c({ fading_models()[0], 20e6, 1, 1, 5e9, 1.2, false, 0, 20, 50 }); const fading_options& o = c.options(); c.apply(inputs, outputs, 1); c.reset(); c.reset(1);
    use(o.model, o.sample_rate, o.n_tx, o.n_rx, o.frequency, o.speed, o.los, o.seed, o.bandwidth, o.mains, c.apply(samples), c.delay(), c.impulse_response(), c.path_delays(), c.path_powers(), c.path_gains());
}
#include <gnuradio/wlan/simulation/link_simulation.h>
USE(link_simulation_h) { const waveform_link l; use(l.channel, l.antennas, data_dft_size(mode)); }
#include <gnuradio/wlan/analysis/transmitter_analyzer.h>
USE(transmitter_analyzer_h) {
    const analyzer_options o{ 20, 1, stream_rates{}, 0, { ppdu_format::ht }, mac_address{}, false, false, false }; transmitter_analyzer a(o);
    const transmitter_report r = a.report(); const transmitter_figures& f = r.overall; const transmitter_test& t = f.tests[0];
    use(o.bandwidth, o.antennas, o.rates, o.frequency, o.formats, o.address, o.track_amplitude, o.estimate_from_data, o.remove_iq, a.process(samples), a.flush(), r.groups, r.skipped, r.counts);
    use(f.mode, f.start, f.n_packets, f.n_bad_fcs, f.n_symbols, f.power, f.evm, f.peak_evm, f.iq_gain, f.iq_skew, f.leakage, f.cfo, f.clock_ppm, f.papr, f.mask_margin, f.ramp_us, f.evm_streams, f.evm_symbols, f.tones, f.evm_tones, f.flatness, f.flatness_lower, f.flatness_upper, f.frequencies, f.spectrum, f.mask, f.ccdf, f.constellation);
    use(t.name, t.unit, t.outcome, t.value, t.limit, t.margin, t.confirmed, t.note, test_outcome::pass, test_outcome::fail, test_outcome::not_made);
}
#include <gnuradio/wlan/blocks/fading_block.h>
USE(fading_block_h) { fading_block::make({})->reset(); use(fading_block::make({}, "tag")->delay()); }
#include <gnuradio/wlan/blocks/frame_parser.h>
USE(frame_parser_h) { const frame_parser_options o{ parse_parser_output(""), parse_address_filter("", ""), {}, {} }; use(o.output, o.destination, o.source, o.bssid, parser_output::payload, parser_output::body, parser_output::ethernet, frame_parser::make()->ignored(), frame_parser::make(o)->missed(), frame_parser::max_backlog); }
#include <gnuradio/wlan/blocks/mapping.h>
USE(mapping_h) { use(mapper::make()); demapper::make()->set_noise_variance(demapper::make(1)->noise_variance()); }
#include <gnuradio/wlan/blocks/ofdma_transmitter.h>
USE(ofdma_transmitter_h) { ofdma_transmitter::make(mode, {})->set_sample_rate(ofdma_transmitter::make(mode, {}, { 1 }, 1, true, {})->sample_rate()); use(burst_options{}.sample_rate); }
#include <gnuradio/wlan/blocks/stream_coding.h>
USE(stream_coding_h) {
    const ldpc_code c = ldpc_code::ht(648, { 1, 2 }); scrambler_bb::make()->set_seed(scrambler_bb::make(1, true, "tag", 11)->seed());
    use(ldpc_encoder_bb::make(c), ldpc_encoder_bb::make(c, true, "tag"), ldpc_decoder_fb::make(c)->codewords(), ldpc_decoder_fb::make(c, true, {}, "tag")->failures());
}
#include <gnuradio/wlan/blocks/transmitter_bc.h>
USE(transmitter_bc_h) { use(transmitter_bc::make(), transmitter_bc::make(mode, 1, data_frame_fields{}, 0, 1, true, transmitter_bc::default_options())); }
#include <gnuradio/wlan/blocks/edmg.h>
#include <gnuradio/wlan/blocks/encoders.h>
#include <gnuradio/wlan/blocks/frame_builder.h>
USE(older_blocks) {
    edmg_header_encoder::make()->set_fields(edmg_fields{});
    use(scrambler::make(1, true, 11), ldpc_encoder::make(ldpc_method{}, ldpc_code::ht(648, { 1, 2 })), frame_builder_options{}.ethernet, frame_builder_options{}.mode, beacon_fields{}.band, beacon_fields{}.bandwidth, beacon_fields{}.vht);
}
// NOLINTEND
