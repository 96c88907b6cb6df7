using System.IO.Compression;
using System.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Formats.Tests;

public sealed class TntpTests : IDisposable
{
    private const string Net =
        "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 3\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n"
        + "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;\n"
        + "\t1\t3\t100\t2\t5\t0.15\t4\t0\t7\t1\t;\n\t3\t2\t200\t3\t6\t0.5\t2\t0\t0\t1\t;\n"
        + "\t1\t2\t300\t4\t20\t0\t0\t0\t0\t1\t;\n";

    private const string Trips =
        "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 55\n<END OF METADATA>\nOrigin 1\n 1 : 5; 2 : 50;\n";

    private readonly TempFolder _folder = new();
    private readonly InputLog _log = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Reads_every_field()
    {
        _folder.Write("a_node.tntp", "Node X Y ;\n1 -3.5 4 ;\n");
        TrafficModel model = Read(Net, Trips);
        Assert.Equal(new Link("1", 0, 2, 100, DelayFunction.Bpr(5)) { Length = 2, Toll = 7 }, model.Network.Links[0]);
        Assert.Equal([false, false, true], model.Network.Nodes.Select(node => node.AllowsThroughTraffic));
        Assert.Equal(new Position(-3.5, 4), model.Network.Nodes[0].Position);
        Assert.Equal(new TripPair(0, 1, 50), Assert.Single(model.Demand.Pairs));
        Assert.Equal(5, model.Demand.IntrazonalVolume);
        Assert.Empty(_log.Warnings);
        Assert.Equal(3, _log.Files.Count);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void Byte_order_marks_CRLF_spaces_and_gzip_change_nothing(string encoding)
    {
        string expected = Read(Net, Trips).Hash;
        File.Delete(_folder["a_net.tntp"]);
        using (
            var writer = new StreamWriter(
                new GZipStream(File.Create(_folder["a_net.tntp.gz"]), CompressionMode.Compress),
                Encoding.GetEncoding(encoding)
            )
        )
        {
            writer.Write(Net.Replace("\n", "\r\n\r\n").Replace("\t;", ";").Replace('\t', ' '));
        }

        Assert.Equal(expected, TntpFiles.Locate(_folder["a_net.tntp.gz"]).ReadModel(_log).Hash);
    }

    [Theory]
    [InlineData("\t200\t", "\t-200\t", "a_net.tntp, line 8: capacity -200 is negative")]
    [InlineData("\t6\t0.5", "\t\t0.5", "a_net.tntp, line 8: free-flow time is empty")]
    [InlineData("\t6\t0.5", "\t0.5", "a_net.tntp, line 8: this link has 9 fields, but the one on line 7 has 10")]
    [InlineData("\t0.5\t", "\t0,5\t", "a_net.tntp, line 8: B '0,5' is not a finite number")]
    [InlineData("\t200\t", "\tNaN\t", "a_net.tntp, line 8: capacity 'NaN' is not a finite number")]
    [InlineData("NODES> 3", "NODES> 4000000000", "a_net.tntp, line 2: <NUMBER OF NODES> is above the limit")]
    [InlineData("2 : 50", "9 : 50", "a_trips.tntp, line 5: destination 9 is not a node")]
    [InlineData("2 : 50", "2 : -50", "a_trips.tntp, line 5: volume -50 is negative")]
    [InlineData("2 : 50;", "2 : 50;\n2 : 1;", "a_trips.tntp, line 6: trips from 1 to 2 are already given on line 5")]
    public void A_fault_is_named_with_its_file_and_line(string from, string to, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Read(Net.Replace(from, to), Trips.Replace(from, to))).Message
        );

    [Fact]
    public void Swapped_files_are_recognised()
    {
        Assert.Contains(
            "a_net.tntp, line 4: this is a trips file",
            Assert.Throws<InputException>(() => Read(Trips, Net)).Message
        );
        Assert.Contains(
            "a_trips.tntp, line 7: this is a network file",
            Assert.Throws<InputException>(() => Read(Net, Net)).Message
        );
    }

    [Fact]
    public void Header_counts_that_differ_are_warned_of()
    {
        Read(Net.Replace("LINKS> 3", "LINKS> 4\n<TOLL FACTOR> 0.1"), Trips.Replace("55", "70"));
        Assert.Collection(
            _log.Warnings,
            warning => Assert.Contains("line 4: the header declares 4 links, but the file has 3", warning),
            warning => Assert.Contains("`toll-weight` 0.1", warning),
            warning => Assert.Contains("line 2: the header declares 70 trips, but the file has 55", warning)
        );
    }

    [Fact]
    public void A_gzip_file_that_is_cut_short_is_refused()
    {
        using (
            var writer = new StreamWriter(
                new GZipStream(File.Create(_folder["a_net.tntp.gz"]), CompressionMode.Compress)
            )
        )
        {
            writer.Write(Net);
        }

        File.WriteAllBytes(_folder["a_net.tntp.gz"], File.ReadAllBytes(_folder["a_net.tntp.gz"])[..^20]);
        Assert.Contains(
            "gzip",
            Assert.Throws<InputException>(() => TntpNetworkReader.Read(_folder["a_net.tntp.gz"], _log)).Message
        );
    }

    [Fact]
    public void Several_networks_in_a_folder_are_not_guessed_between()
    {
        Read(Net, Trips);
        _folder.Write("b_net.tntp", Net);
        Assert.Contains(
            "several network files",
            Assert.Throws<InputException>(() => TntpFiles.Locate(_folder.Root)).Message
        );
        Assert.Equal(_folder["a_trips.tntp"], TntpFiles.Locate(_folder["a_net.tntp"]).TripsPath);
        Assert.Null(TntpFiles.Locate(_folder["b_net.tntp"]).TripsPath);
    }

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public void Every_public_network_reads_with_the_counts_of_its_header()
    {
        string[] folders = Directory.GetDirectories(SharedData.PathOf("data", "tntp"));
        Assert.NotEmpty(folders);
        foreach (string folder in folders)
        {
            var log = new InputLog();
            var files = TntpFiles.Locate(folder);
            Assert.NotEmpty((files.TripsPath is null ? files.ReadNetwork(log) : files.ReadModel(log).Network).Links);
            Assert.DoesNotContain(log.Warnings, warning => !warning.Contains("Munich", StringComparison.Ordinal));
        }
    }

    [SkippableFact]
    public void Munich_is_read_with_its_readings_stated()
    {
        TrafficModel munich = TntpFiles.Locate(SharedData.Tntp("Munich")).ReadModel(_log);
        Assert.Equal(97 + 19, munich.Network.Links.Count(link => link.IsClosed));
        Assert.NotNull(munich.Network.FindNode("2146237932"));
        Assert.Contains(_log.Warnings, warning =>
            warning.Contains("the free-flow time is infinite", StringComparison.Ordinal)
        );
        Assert.Contains(_log.Warnings, warning =>
            warning.Contains("munich_net.tntp, line 1418: the free-flow time is empty", StringComparison.Ordinal)
        );
    }

    [SkippableFact]
    public void Gold_Coasts_ninth_column_is_no_toll() =>
        Assert.All(TntpFiles.Locate(SharedData.Tntp("GoldCoast")).ReadNetwork(_log).Links, link =>
            Assert.Equal(0, link.Toll)
        );

    private TrafficModel Read(string net, string trips)
    {
        _folder.Write("a_net.tntp", net);
        _folder.Write("a_trips.tntp", trips);
        return TntpFiles.Locate(_folder.Root).ReadModel(_log);
    }
}
