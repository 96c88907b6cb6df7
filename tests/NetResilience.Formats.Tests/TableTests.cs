using System.IO.Compression;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats.Tests;

public sealed class TableTests : IDisposable
{
    private const string Header = "scenario,probability,link_id,capacity_kept\n";

    private readonly TempFolder _folder = new();
    private readonly InputLog _log = new();
    private readonly Network _network = ClassicNetworks.NguyenDupuis().Network;

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("link_id,cost\n1,1.234", 1.234)]
    [InlineData("link_id;cost\n1;1,234", 1.234)]
    [InlineData("link_id;cost\n1;1.234\n2;0,5", 1234)]
    [InlineData("link_id;cost\n1;1.234\n2;0.5", 1.234)]
    [InlineData("link_id,cost\n1,\"1,234\"\n2,0.5", 1234)]
    [InlineData("link_id,cost\n1,\"1,234\"\n2,\"1,000,000\"", 1234)]
    [InlineData("link_id,cost\n1,\"$1,234.50\"", 1234.5)]
    [InlineData("link_id;cost\n1;1.234,50 €", 1234.5)]
    [InlineData("link_id;cost\n1;1\u202F234,5", 1234.5)]
    [InlineData("link_id;cost\n1;1'234.5", 1234.5)]
    [InlineData("link_id;cost\n1;1,5E+03", 1500)]
    [InlineData("Link ID|Cost (M$)\n1|7", 7)]
    public void Numbers_are_read_as_their_file_writes_them(string table, double cost) =>
        Assert.Equal(cost, LinkValueTable.ReadCosts(_folder.Write("t.csv", table), _network, _log)[0]);

    [Theory]
    [InlineData("link_id;cost\n1;1.234", "line 2: cost '1.234' may have decimals or thousands")]
    [InlineData("link_id,cost\n1,\"1,234\"", "line 2: cost '1,234' may have decimals or thousands")]
    [InlineData("link_id,cost\n1,2,5", "line 2: the row has 3 cells, but the header has 2")]
    [InlineData("link_id,cost\n1,NaN", "line 2: cost 'NaN' is not a number")]
    [InlineData("link_id,cost\n1,5%", "line 2: cost '5%' cannot be a percentage")]
    [InlineData("link_id,cost\n\n1,", "line 3: cost is empty")]
    [InlineData("link_id,cost\n1,-2", "line 2: cost -2 is negative")]
    [InlineData("link_id,cost\n1,2\nTotal,2", "line 3: the network has no link with id 'Total'")]
    [InlineData("link_id,cost,note\n1,2,\"two\nlines\"\n2,3,\"open\n3,4,x\n", "line 4: a quote opens here")]
    [InlineData("link_id,cost,Cost\n1,2,3", "line 1: the column cost is there twice")]
    [InlineData("link_id,price\n1,2", "line 1: the column cost is missing")]
    [InlineData(
        "link_id,from_node_id,to_node_id,cost\n1,4,5,2",
        "line 2: link 1 runs from node 1 to node 5, not from 4 to 5"
    )]
    [InlineData("from,to,cost\n5,1,2", "line 2: the network has no link from node 5 to node 1")]
    [InlineData("1,2\n3,4", "line 1: no header row names")]
    [InlineData("", "line 1: the file is empty")]
    [InlineData("PK\u0003\u0004", "not a readable zip archive")]
    public void What_is_wrong_or_ambiguous_is_named_with_its_line(string table, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() => LinkValueTable.ReadCosts(_folder.Write("t.csv", table), _network, _log))
                .Message
        );

    [Fact]
    public void What_is_not_read_is_warned_of()
    {
        LinkValueTable.ReadCosts(
            _folder.Write(
                "t.csv",
                "Costs of 2024\nlink_id,cost,owner\n1,2,5\" pipe\n# checked\nlink_id,cost,owner\n2,3,x\n"
            ),
            _network,
            _log
        );
        Assert.Equal(
            [
                "line 1: this line is above the header and is not read",
                "line 2: the column 'owner' is not used, and by name has no bearing on the result",
                "line 5: the header is repeated here, and skipped",
                "line 4: this line is taken for a comment",
            ],
            _log.Warnings.Select(warning => warning.Split("t.csv, ")[1])
        );
    }

    [Fact]
    public void Scenarios_have_their_damage_in_vehicles_and_survive_writing()
    {
        IReadOnlyList<Scenario> scenarios = Scenarios(
            "scenario,probability,link_id,capacity_kept,capacity_lost\n"
                + "=storm,21.05%,3,50%,\n=storm,,1,,300\ncalm,0.7895,,,\n"
        );
        Assert.Equal(
            [("=storm", 0.2105), ("calm", 0.7895)],
            scenarios.Select(scenario => (scenario.Name, scenario.Probability))
        );
        Assert.Equal([new LinkDamage(0, 500), new LinkDamage(2, 100)], scenarios[0].Damage.ToArray());
        Assert.Empty(_log.Warnings);

        using var text = new StringWriter();
        ScenarioTable.Write(scenarios, _network, text);
        Assert.Equal(Header + "'=storm,0.2105,1,0.625\n'=storm,0.2105,3,0.5\ncalm,0.7895,,\n", text.ToString());
        Assert.Equivalent(scenarios, Scenarios(text.ToString()), strict: true);
    }

    [Fact]
    public void Probabilities_are_equal_if_absent_and_scaled_with_a_warning_if_rounded()
    {
        Assert.Equal(
            [0.5, 0.5],
            Scenarios("scenario,link_id,capacity_kept\na,1,0\na,2,0\nb,1,0\n").Select(scenario => scenario.Probability)
        );
        Assert.All(Scenarios(Header + "a,0.333,1,0\nb,0.333,2,0\nc,0.333,3,0\n"), scenario =>
            Approx.Equal(1.0 / 3, scenario.Probability, 1e-15)
        );
        Assert.Contains("sum to 0.999, not 1; they are scaled", Assert.Single(_log.Warnings));
    }

    [Theory]
    [InlineData("a,0.5,1,0\nb,0.4,2,0", "line 1: the probabilities of the 2 scenarios sum to 0.9, not 1")]
    [InlineData("a,0.5,1,0\na,0.4,2,0", "line 3: scenario 'a' has another probability on line 2")]
    [InlineData("a,1,1,0\nb,,2,0", "line 3: scenario 'b' has no probability")]
    [InlineData("a,1.5,1,0", "line 2: probability 1.5 is not between 0 and 1")]
    [InlineData("a,1,1,0\na,1,1,0.5", "line 3: link 1 is already in scenario 'a', on line 2")]
    [InlineData("a,1,1,0\na,1,,", "line 3: the row names no link")]
    [InlineData("a,1,,0.5", "line 2: the row has damage but names no link")]
    [InlineData("a,1,1,0\nA,1,2,0", "line 3: scenario 'A' differs only in letter case from 'a' on line 2")]
    [InlineData("a,1,99,0", "line 2: the network has no link with id '99'")]
    [InlineData("a,1,1,50", "line 2: capacity_kept 50 is not between 0 and 1")]
    [InlineData("a,1,1,", "line 2: link 1 has neither capacity_kept nor capacity_lost")]
    [InlineData("", "line 1: the table lists no scenario")]
    public void A_faulty_scenario_table_is_refused(string rows, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Scenarios(Header + rows)).Message);

    [Fact]
    public void A_file_past_a_limit_is_refused_without_taking_its_memory()
    {
        using (FileStream sparse = File.Create(_folder["large.csv"]))
            sparse.SetLength(InputLimits.FileBytes + 1L);
        using (FileStream packed = File.Create(_folder["packed.csv.gz"]))
        {
            using var member = new MemoryStream();
            using (var packer = new GZipStream(member, CompressionLevel.Optimal))
                packer.Write(new byte[1 << 22]);
            for (int count = 0; count <= InputLimits.FileBytes >> 22; count++)
                packed.Write(member.ToArray());
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(
            "larger than the limit",
            Assert.Throws<InputException>(() => Table.Read(_folder["large.csv"], _log, "cost")).Message
        );
        Assert.Contains(
            "unpacks to more than the limit",
            Assert.Throws<InputException>(() => Table.Read(_folder["packed.csv.gz"], _log, "cost")).Message
        );
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000_000);
    }

    private IReadOnlyList<Scenario> Scenarios(string table) =>
        ScenarioTable.Read(_folder.Write("s.csv", table), _network, _log);
}
