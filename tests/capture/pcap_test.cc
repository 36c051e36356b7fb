// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include <gnuradio/wlan/capture/pcap.h>

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <thread>

namespace gr::wlan::test {
namespace {

namespace fs = std::filesystem;

class Pcap : public ::testing::Test
{
protected:
    void SetUp() override
    {
        std::string name = ::testing::TempDir() + "gr-wlan-XXXXXX";
        ASSERT_NE(mkdtemp(name.data()), nullptr);
        path = fs::path(name) / "relev\xc3\xa9 1.pcap";
    }

    void TearDown() override { fs::remove_all(path.parent_path()); }

    static captured_frame frame(std::uint8_t number, std::size_t size = 100)
    {
        return { octets(size, number), 4'000'000'000'000'000'001 + number, {} };
    }

    //! A whole capture of frames with these numbers.
    static octets capture_of(const octets& numbers, std::size_t size = 100)
    {
        octets all = pcap_writer::header();
        for (const std::uint8_t number : numbers) {
            const octets record = pcap_writer::record(frame(number, size));
            all.insert(all.end(), record.begin(), record.end());
        }
        return all;
    }

    void save(const octets& contents) const
    {
        std::ofstream(path, std::ios::binary)
            << std::string(contents.begin(), contents.end());
    }

    static octets numbers_in(pcap_reader& reader)
    {
        octets numbers;
        while (const auto next = reader.next()) {
            numbers.push_back(next->octets[0]);
            EXPECT_EQ(next->time_ns, frame(numbers.back()).time_ns);
        }
        return numbers;
    }

    int open_reader() const { return open(path.c_str(), O_RDONLY | O_NONBLOCK); }

    static octets take(int pipe, std::size_t count)
    {
        octets taken(count);
        std::size_t done = 0;
        pollfd waiting{ pipe, POLLIN, 0 };
        while (done < count && poll(&waiting, 1, 60'000) > 0) {
            const ssize_t more = read(pipe, &taken[done], count - done);
            if (more <= 0) {
                break;
            }
            done += more;
        }
        return taken;
    }

    fs::path path;
};

TEST_F(Pcap, IsReadableAfterEveryWrite)
{
    pcap_writer writer(path);
    octets written;
    for (std::uint8_t number = 0; number < 3; ++number) {
        pcap_reader reader(path);
        EXPECT_EQ(numbers_in(reader), written);
        EXPECT_FALSE(reader.cut_off());
        writer.write(frame(number));
        written.push_back(number);
    }
}

TEST_F(Pcap, GivesTheWholeRecordsOfAFileCutAnywhere)
{
    const octets whole = capture_of({ 1, 2 });
    const std::size_t first = capture_of({ 1 }).size();
    for (std::size_t size = first; size < whole.size(); ++size) {
        save(octets(whole.begin(), whole.begin() + size));
        pcap_reader reader(path);
        EXPECT_EQ(numbers_in(reader), octets{ 1 });
        EXPECT_EQ(reader.cut_off(), size > first);
    }
}

TEST_F(Pcap, KeepsLongFramesAndCutsOnlyWhatNoReaderTakes)
{
    const std::size_t longest_whole = 262144 - build_radiotap({}).size();
    pcap_writer writer(path);
    writer.write(frame(1, longest_whole));
    writer.write(frame(2, longest_whole + 1));
    writer.write(frame(3, 1048575));
    writer.write(frame(4));
    pcap_reader reader(path);
    EXPECT_EQ(reader.next().value().octets, octets(longest_whole, 1));
    EXPECT_EQ(numbers_in(reader), octets{ 4 });
    EXPECT_EQ(reader.snapped(), 2U);
}

TEST_F(Pcap, CountsAndSkipsSnappedAndDamagedRecords)
{
    octets contents = capture_of({ 1, 2, 3 });
    contents[24 + 12] += 1;                      // The first one's length as sent.
    contents[capture_of({ 1 }).size() + 16] = 1; // The second one's radiotap version.
    save(contents);
    pcap_reader reader(path);
    EXPECT_EQ(numbers_in(reader), octets{ 3 });
    EXPECT_EQ(reader.records(), 3U);
    EXPECT_EQ(reader.snapped(), 1U);
    EXPECT_EQ(reader.damaged(), 1U);
}

TEST_F(Pcap, NamesWhatItCannotRead)
{
    const auto read_all = [&] {
        pcap_reader reader(path);
        numbers_in(reader);
    };
    EXPECT_THROW(read_all(), fs::filesystem_error);
    save(octets(100, 'x'));
    EXPECT_TRUE(refuses(read_all, "not a readable pcap"));

    octets contents = capture_of({ 1, 2 });
    contents[capture_of({ 1 }).size() + 11] = 0x7f;
    save(contents);
    EXPECT_TRUE(refuses(read_all, "past record 1"));
    contents[20] = 1;
    save(contents);
    EXPECT_TRUE(refuses(read_all, "Ethernet"));
}

TEST_F(Pcap, AFullDiskGivesAnErrorAndLeavesWholeRecords)
{
    pcap_writer writer(path);
    writer.write(frame(1));

    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit full{ fs::file_size(path) + 50, before.rlim_max };
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &full);
    EXPECT_THROW(writer.write(frame(2)), fs::filesystem_error);
    setrlimit(RLIMIT_FSIZE, &before);
    std::signal(SIGXFSZ, handler);

    writer.write(frame(3));
    pcap_reader reader(path);
    EXPECT_EQ(numbers_in(reader), (octets{ 1, 3 }));
}

TEST_F(Pcap, EachReaderOfAPipeGetsACaptureOfItsOwn)
{
    ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
    pcap_writer writer(path);
    for (std::uint8_t number = 1; number < 4; ++number) {
        writer.write(frame(number));
        const int pipe = open_reader();
        const octets expected = capture_of({ number });
        EXPECT_EQ(take(pipe, expected.size()), expected);
        close(pipe);
    }
    EXPECT_EQ(writer.dropped(), 0U);
}

TEST_F(Pcap, AStalledReaderCostsOnlyTheOldestFrames)
{
    ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
    const int pipe = open_reader();
    pcap_writer writer(path);
    for (int i = 0; i < 300; ++i) {
        writer.write(frame(1, 65535));
    }
    // 255 such records fit the backlog. The pipe itself takes one, or on some hosts 16.
    EXPECT_LE(writer.dropped(), 44U);
    EXPECT_GE(writer.dropped(), 28U);
    close(pipe);
}

TEST_F(Pcap, ASlowReaderGetsEverythingBeforeTheWriterEnds)
{
    ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
    const int pipe = open_reader();
    const octets numbers = { 1, 2, 3, 4, 5, 6 };
    const octets expected = capture_of(numbers, 60000);
    auto writer = std::make_unique<pcap_writer>(path);
    for (const std::uint8_t number : numbers) {
        writer->write(frame(number, 60000));
    }
    std::thread reader([&] { EXPECT_EQ(take(pipe, expected.size()), expected); });
    writer.reset();
    reader.join();
    close(pipe);
}

TEST_F(Pcap, ReadersThatLeaveInMidWriteRaiseNoSignal)
{
    ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
    pcap_writer writer(path);
    std::thread readers([&] {
        for (int i = 0; i < 3000; ++i) {
            close(open_reader());
        }
    });
    for (int i = 0; i < 3000; ++i) {
        writer.write(frame(1));
    }
    readers.join();
    writer.write(frame(1));
    const int pipe = open_reader();
    EXPECT_EQ(take(pipe, capture_of({ 1 }).size()), capture_of({ 1 }));
    close(pipe);
}

} // namespace
} // namespace gr::wlan::test
