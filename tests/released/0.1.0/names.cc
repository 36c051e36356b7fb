// SPDX-License-Identifier: GPL-3.0-or-later

// The C++ names of release 0.1.0. This file is compiled and linked, and never run.
// Each header comes before any that included it, so it must bring its own names.
// Structs are filled by position, which pins the order of their members.

// clang-format off
// NOLINTBEGIN
#define USE(name) namespace gr::wlan::release_0_1_0 { void name(); } void gr::wlan::release_0_1_0::name()
template <typename... Values> static void use(const Values&...) {}

#include <gnuradio/wlan/api.h>
#include <gnuradio/wlan/span.h>
#include <complex>
#include <cstdint>
#include <vector>
static std::vector<std::uint8_t> octets;
static std::vector<std::int8_t> int8s;
static std::vector<float> floats;
static std::vector<std::complex<float>> samples;
USE(span_h) { span<float> s(floats); use(s.data(), s.size(), s.empty(), s.begin(), s.end(), s[0], s.first(1), s.subspan(1), s.subspan(1, 1)); }
#include <gnuradio/wlan/vector_path.h>
USE(vector_path_h) { set_vector_path(vector_path()); vector_paths(); }
#include <gnuradio/wlan/ldpc_status.h>
static std::vector<gr::wlan::ldpc_status> status = { { true, 1 } };
#include <gnuradio/wlan/coding/code_rate.h>
static gr::wlan::code_rate rate{ 1, 2 };
USE(code_rate_h) { use(rate.numerator, rate.denominator, code_rate::parse(rate.to_string()) == ht_code_rates[3], rate != dmg_code_rates[3]); }
#include <gnuradio/wlan/coding/bits.h>
static gr::wlan::packed_bits bits;
USE(bits_h) { bit_view v = bits; bits.resize(octets_for(1)); use(v.data, v.size, v[0], v.octets(), bits.octets, bits.size, unpack_bits(pack_bits(octets))); }
#include <gnuradio/wlan/coding/crc.h>
USE(crc_h) { append_fcs(octets); use(fcs_size, crc32(octets), fcs_ok(octets)); }
#include <gnuradio/wlan/coding/scrambler.h>
USE(scrambler_h) { validate_seed(default_seed); use(scramble(bits, octets.data(), 1), advance_scrambler(1, 1), next_seed(1)); }
#include <gnuradio/wlan/coding/soft_bits.h>
USE(soft_bits_h) { quantize_soft_bits(floats, int8s); use(nominal_soft_magnitude, max_soft_magnitude); }
#include <gnuradio/wlan/coding/mode.h>
static gr::wlan::phy_mode a_mode{ gr::wlan::ppdu_format::ht, 0, 20, gr::wlan::fec_coding::ldpc, 0, false, true, false };
USE(mode_h) {
    const phy_mode m = phy_mode::ht(0, fec_coding::bcc, 20);
    m.validate(); m.validate(1);
    use(m == phy_mode::ht(0), m != phy_mode::non_ht(0), phy_mode::non_ht(0, 40), ppdu_format::non_ht, service_bits);
    use(parse_format(to_string(m.format)), parse_coding(to_string(m.coding)), m.mcs, m.bandwidth, m.stbc, m.short_gi, m.smoothing, m.aggregation);
    use(m.is_ht(), m.max_length(), m.rate(), m.n_bpsc(), m.n_sd(), m.n_es(), m.n_dbps(), m.n_ss(), m.n_sts(), m.n_cbps(), m.m_stbc(), m.parser_bits(), m.data_rate());
}
#include <gnuradio/wlan/coding/bcc.h>
USE(bcc_h) {
    bcc_encode(bits, rate, bits); use(bcc_generators, bcc_tail_bits, bcc_puncturing(rate), bcc_coded_size(1, rate));
    const auto p = bcc_parameters::from_mode(1, a_mode); use(p.n_pld, p.n_tail, p.n_pad, p.n_sym, p.n_avbits, p.n_data());
    bcc_ppdu_encoder e; e.encode(bits, a_mode, bits); e.encode(bits, a_mode, bits, &bits);
}
#include <gnuradio/wlan/coding/viterbi_decoder.h>
USE(viterbi_decoder_h) { viterbi_decoder d; d.decode(floats, rate, d.max_bits, bits); d.decode(int8s, rate, 1, bits, bcc_ending::open); use(bcc_ending::tail); }
#include <gnuradio/wlan/coding/ldpc_code.h>
USE(ldpc_code_h) {
    const auto c = ldpc_code::from_prototype({ { 0, 0 } }, 1);
    use(parse_ldpc_method(to_string(ldpc_method::automatic)), ldpc_method::recursive, c.max_z, c.max_block_columns, c.max_n);
    use(c == ldpc_code::ht(648, rate), ldpc_code::dmg(672, rate), c.n(), c.k(), c.z(), c.rate(), c.block_rows(), c.block_columns(), c.shift(0, 0), c.syndrome(octets));
    c.encode(octets, octets); c.encode(octets, octets, ldpc_method::parallel);
    c.encode_packed(octets, octets); c.encode_packed(octets, octets, ldpc_method::block_triangular);
}
#include <gnuradio/wlan/coding/ldpc_decoder.h>
USE(ldpc_decoder_h) {
    const ldpc_decoder_options o{ 20, ldpc_algorithm::min_sum }; o.validate();
    use(o.max_iterations, o.iteration_limit, parse_ldpc_algorithm(to_string(o.algorithm)), ldpc_algorithm::sum_product, status[0].ok, status[0].iterations);
    ldpc_codeword_decoder d(ldpc_code::ht(648, rate)); d = ldpc_codeword_decoder(d.code(), o);
    d.decode(floats, octets, status); d.decode(int8s, octets, status); d.decode_packed(floats, octets, status); d.decode_packed(int8s, octets, status);
}
#include <gnuradio/wlan/coding/ldpc_parameters.h>
static gr::wlan::ldpc_parameters sizes{ rate, 0, 0, 0, 0, 0, 0, 0, 0, 0, false };
USE(ldpc_parameters_h) {
    const auto p = ldpc_parameters::from_mode(1, a_mode); p.validate();
    use(p.from_sizes(rate, 1, 2), p.from_sizes(rate, 1, 2, 3), p.max_n_avbits, p.rate, p.n_pld, p.n_cbps, p.n_avbits, p.n_cw, p.l_ldpc, p.n_shrt, p.n_punc, p.n_rep, p.n_sym, p.extra_symbol);
    const ldpc_codeword_layout w = p.codeword(0); use(w.n_data, w.n_parity, w.n_rep, w.n_sent());
}
#include <gnuradio/wlan/coding/ldpc_ppdu_encoder.h>
USE(ldpc_ppdu_encoder_h) { ldpc_trace t; ldpc_ppdu_encoder().encode(t.shortened, sizes, t.encoded); ldpc_ppdu_encoder(ldpc_method::parallel).encode(bits, sizes, bits, &t); }
#include <gnuradio/wlan/coding/data_encoder.h>
USE(data_encoder_h) {
    scramble_data_field(octets, a_mode, 1, bits); data_encoder e(ldpc_method::parallel);
    const data_stages s = data_encoder().stages(octets, a_mode);
    use(data_symbols(1, a_mode), e.encode(octets, a_mode), e.encode(octets, a_mode, 1), e.stages(octets, a_mode, 1), s.data, s.scrambled, s.shortened, s.encoded, s.coded);
}
#include <gnuradio/wlan/coding/data_decoder.h>
USE(data_decoder_h) {
    ldpc_ppdu_decoder().decode(floats, sizes, bits, status); ldpc_ppdu_decoder(ldpc_decoder_options{}).decode(int8s, sizes, bits, status);
    data_decoder d(ldpc_decoder_options{}); const decoded_data r = data_decoder().decode(floats, 1, a_mode);
    use(d.decode(int8s, 1, a_mode), d.decode(floats, sizes), r.psdu, r.scrambler_seed, r.ok, r.iterations, r.codewords);
}
#include <gnuradio/wlan/coding/mac_fec.h>
USE(mac_fec_h) {
    const mac_fec_options o{ false, false }; const mac_fec_trace t = mac_fec_stages(octets, o); const mac_fec_result r = mac_fec_decode(octets, o);
    use(mac_fec_header_size, mac_fec_block_size, mac_fec_parity_size, mac_fec_max_size, mac_fec_bit, o.precoded, o.mirrored_crc, mac_fec_encode(octets), mac_fec_encode(octets, o));
    use(mac_fec_stages(octets), mac_fec_decode(octets), t.padded, t.filtered, t.data, t.encoded, t.coded, r.ok, r.frame, r.corrected, r.reason);
}
#include <gnuradio/wlan/coding/edmg_header.h>
static gr::wlan::edmg_mode edmg{ gr::wlan::edmg_phy::sc, 1, 1 };
USE(edmg_header_h) {
    edmg.validate(); const edmg_header_stages s = edmg_header_a(bits, 1, edmg);
    use(edmg_header_bits, dmg_hcs_bits, edmg_phy::ofdm, parse_edmg_phy(to_string(edmg.phy)), edmg.max_ncb, edmg.max_nsts, edmg.ncb, edmg.nsts, edmg.n_sd(), edmg.block_bits(), edmg.coded_bits());
    use(s.data, s.scrambled, s.shortened, s.encoded, s.copies, s.blocks, s.repeated, s.coded, s.state, s.named(), edmg_header_a(bits, 1), dmg_hcs(octets), edmg_pn_sequence(1));
}
#include <gnuradio/wlan/coding/edmg_header_decoder.h>
USE(edmg_header_decoder_h) { const edmg_header_result r = edmg_header_a_decoder().decode(floats, 1); use(r.ok, r.bits, r.state, edmg_header_a_decoder(ldpc_decoder_options{}).decode(floats, 1, edmg)); }
#include <gnuradio/wlan/coding/edmg_unconfirmed.h>
USE(edmg_unconfirmed_h) {
    const edmg_field f = edmg_field_layout()[0]; const edmg_fields values = edmg_unpack_fields(bits);
    use(edmg_first_header_a(bits, 1), f.name, f.start, f.width, f.sources, f.lowest, edmg_pack_fields(values));
}
#include <gnuradio/wlan/ofdm/edmg_modulator.h>
USE(edmg_modulator_h) {
    const edmg_chips c = edmg_guards(); const edmg_guard_options o{ c, false, edmg_guards(1, 1) }; o.validate(edmg);
    use(o.guards, o.trailing_guard, o.trailing_chips, edmg_modulate(bits, edmg), edmg_modulate(bits, edmg, o), edmg_demodulate(samples, edmg));
    edmg_ofdm_modulator m(samples, 48); edmg_ofdm_modulator().validate(edmg); use(m.dft_size, m.n_data_tones, m.n_pilots, m.short_prefix, m.modulate(samples, edmg));
}
#include <gnuradio/wlan/ofdm/signal_fields.h>
USE(signal_fields_h) { const auto t = ppdu_timing::from_mode(1, a_mode); use(t.n_sym, t.n_ltf, t.l_length, t.n_samples, l_sig_bits(0, 1), ht_sig_crc(ht_sig_bits(1, a_mode))); }
#include <gnuradio/wlan/ofdm/ppdu_modulator.h>
USE(ppdu_modulator_h) {
    const waveform_options o{ true, 1 }; o.validate(); ppdu_modulator m; m = ppdu_modulator(o); m.modulate(bits, 1, a_mode, samples);
    use(o.window, o.oversample, waveform_size(1, a_mode, o), ppdu_modulator::points(bits, a_mode));
    samples = transmit(octets, a_mode); samples = transmit(octets, a_mode, 1, o);
}
#include <gnuradio/wlan/ofdm/stream_receiver.h>
USE(stream_receiver_h) {
    const receiver_options o{ 20, false, false, true, 20 }; o.validate(); stream_receiver r; r = stream_receiver(o);
    use(o.bandwidth, o.bad_fcs, o.constellation, o.split_ampdu, o.max_iterations, r.process(samples), r.flush(), r.position(), receive(samples, o));
    const received_packet p = receive(samples)[0]; const receiver_counts c = r.counts();
    use(p.psdu, p.fcs_ok, p.mode, p.scrambler_seed, p.ampdu_index, p.ampdu_count, p.start, p.n_samples, p.channel_offset, p.power, p.snr, p.evm, p.cfo, p.iterations, p.csi, p.csi_tones, p.constellation);
    use(c.frames, c.bad_fcs, c.bad_header, c.cut_short, c.overrun, c.more_streams, c.too_wide, c.vht, c.unsupported, c.named());
    use(receive_ideal(samples, 1, a_mode, samples), receive_ideal(samples, 1, a_mode, samples, 20));
}
#include <gnuradio/wlan/ofdm/link_simulation.h>
USE(link_simulation_h) {
    const code_link c{ ldpc_code::ht(648, rate), {} }; const psdu_link p{ a_mode, 1, {} }; const waveform_link w{ a_mode, 1, 0.5, samples, 0.5, false, 20 };
    const frame_batch b{ 0.5, 0, 0, 1 }; const frame_outcome o = simulate(c, b)[0];
    use(simulate(p, b), simulate(w, b), c.code, c.decoder, p.mode, p.length, p.decoder, w.mode, w.length, w.delay_spread, w.taps, w.cfo, w.ideal, w.max_iterations);
    use(b.snr_limit, b.snr, b.seed, b.first, b.count, o.bits, o.bit_errors, o.codewords, o.iterations);
}
#include <gnuradio/wlan/mac/ampdu.h>
USE(ampdu_h) {
    ampdu_builder b(0, 100); b.add(octets); const ampdu_frame f = split_ampdu(octets)[0];
    use(ampdu_delimiter_size, max_ampdu_size, max_ampdu_frame_size, ampdu_builder().fits(1), b.count(), b.take(), f.octets, f.fcs_ok);
}
#include <gnuradio/wlan/mac/frames.h>
USE(frames_h) {
    const auto a = mac_address::parse("", "name"); use(a.octets, mac_address::parse(a.to_string()), a.is_group(), a == broadcast_address, a != default_address, max_sequence);
    const data_frame_fields d{ a, a, a, frame_direction::direct, 0, 0, 0 }; d.validate(); use(frame_direction::to_ap, frame_direction::from_ap, parse_direction(""));
    use(d.destination, d.source, d.bssid, d.direction, d.sequence, d.tid, d.ethertype, d.receiver(), data_frame(octets), data_frame(octets, d));
    const beacon_fields b{ "", 6, a, 0, 100, 0 }; b.validate();
    use(b.ssid, b.channel, b.bssid, b.sequence, b.interval, b.timestamp, beacon_frame(), beacon_frame(b, octets), channel_frequency(6));
}
#include <gnuradio/wlan/capture/resampler.h>
USE(resampler_h) { resampler r(1, 1, 0); use(resampler(1, 1).step(), r.min_step, r.max_step, r.process(samples), r.flush()); }
#include <gnuradio/wlan/capture/radiotap.h>
USE(radiotap_h) {
    const radiotap_fields f{ false, false, false, a_mode, 1, 0.5, 0.5, 1U, false }; const radiotap_header h = parse_radiotap(build_radiotap(f));
    use(f.has_fcs, f.bad_fcs, f.padded, f.mode, f.clock_divider, f.frequency, f.snr, f.ampdu_reference, f.ampdu_last, h.fields, h.size);
}
#include <gnuradio/wlan/capture/pcap.h>
USE(pcap_h) {
    const captured_frame f{ octets, 0, radiotap_fields{} }; pcap_reader r("name"); pcap_writer w("name"); w.write(f); w.flush();
    use(f.octets, f.time_ns, f.radio, f.psdu(), parse_record(octets, true), r.next(), r.records(), r.snapped(), r.damaged(), r.cut_off());
    use(w.max_frame_size, w.max_backlog, w.dropped(), pcap_writer::header(), pcap_writer::record(f));
}
#include <gnuradio/wlan/blocks/pdu_block.h>
USE(pdu_block_h) { use(&pdu_block::frames, &pdu_block::errors); }
#include <gnuradio/wlan/blocks/encoders.h>
USE(encoders_h) {
    const parameter_calculator::sptr p = parameter_calculator::make(a_mode); p->set_mode(parameter_calculator::make()->mode());
    const scrambler::sptr s = scrambler::make(1, true); s->set_seed(scrambler::make()->seed());
    use(ldpc_encoder::make(), ldpc_encoder::make(ldpc_method::parallel), bcc_encoder::make());
}
#include <gnuradio/wlan/blocks/decoders.h>
USE(decoders_h) { use(ldpc_decoder::make(), ldpc_decoder::make(ldpc_decoder_options{}), bcc_decoder::make()); }
#include <gnuradio/wlan/blocks/fec_coders.h>
USE(fec_coders_h) { const auto c = ldpc_code::ht(648, rate); use(ldpc_fec_encoder(c), ldpc_fec_decoder(c), ldpc_fec_decoder(c, ldpc_decoder_options{})); }
#include <gnuradio/wlan/blocks/mac_fec.h>
USE(mac_fec_blocks_h) { use(mac_fec_encoder::make(), mac_fec_encoder::make(mac_fec_options{}, true), mac_fec_decoder::make()->corrected(), mac_fec_decoder::make(mac_fec_options{})); }
#include <gnuradio/wlan/blocks/edmg.h>
USE(edmg_h) {
    const edmg_encoder_options o{ edmg_output::bits, false, false, edmg_guard_options{}, samples, 48 };
    const std::shared_ptr<edmg_header_block> b = edmg_header_encoder::make(1, edmg, o); b->set_state(edmg_header_encoder::make()->state());
    use(edmg_output::symbols, edmg_output::samples, parse_edmg_output(""), o.output, o.chain, o.stages, o.guards, o.pilots, o.prefix, edmg_header_decoder::make(), edmg_header_decoder::make(1, edmg, true));
}
#include <gnuradio/wlan/blocks/frame_builder.h>
USE(frame_builder_h) {
    const frame_builder_options o{ frame_type::data, data_frame_fields{}, beacon_fields{}, true, 1, 0, 100, 0.1 }; o.validate();
    const frame_builder::sptr b = frame_builder::make(o); b->set_ssid(""); b->set_channel(6);
    use(frame_type::qos_data, frame_type::beacon, parse_frame_type(""), frame_builder::make()->sequence(), o.max_aggregate, o.type, o.data, o.beacon, o.basic_rate, o.aggregate, o.min_spacing, o.max_length, o.max_delay);
}
#include <gnuradio/wlan/blocks/burst_source.h>
USE(burst_source_h) {
    const burst_options o{ waveform_options{}, 0.1F, true, 0, 0, 0, stream_mode::burst, 1 }; o.validate();
    use(stream_mode::continuous, stream_mode::padded, parse_stream_mode(""), o.max_padding, o.max_queue_size, o.waveform, o.level, o.clamp, o.lead_in, o.tail, o.gap, o.stream, o.queue_size);
}
#include <gnuradio/wlan/blocks/transmitter.h>
USE(transmitter_h) {
    const transmitter::sptr t = transmitter::make(a_mode, 1, true, burst_options{}); t->set_mode(transmitter::make()->mode()); t->set_seed(t->seed());
    const std::shared_ptr<burst_source> s = ofdm_modulator::make(burst_options{}); s->set_level(ofdm_modulator::make()->level()); use(s->clamped(), s->overflows(), s->queued());
}
#include <gnuradio/wlan/blocks/receiver.h>
USE(receiver_h) {
    const receiver::sptr r = receiver::make(receiver_options{}, 0.5, metadata_form::wlan, 0.5); r->set_frequency(receiver::make()->frequency());
    use(metadata_form::ieee802_11, parse_metadata_form(""), r->counts());
}
#include <gnuradio/wlan/blocks/pcap_sink.h>
USE(pcap_sink_h) { use(pcap_sink::make("name"), pcap_sink::make("name", true)->dropped()); }
// NOLINTEND
