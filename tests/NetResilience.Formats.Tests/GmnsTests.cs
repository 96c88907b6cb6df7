using NetResilience.Formats.Gmns;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats.Tests;

public sealed class GmnsTests : IDisposable
{
    private const string Links = "link_id,from_node_id,to_node_id,directed,length,lanes,capacity,free_speed";

    private readonly TempFolder _folder = new();
    private readonly InputLog _log = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_built_in_iowa_is_its_folder_and_has_the_papers_size()
    {
        string folder = Path.Combine(SharedData.RepositoryRoot, "data", "iowa");
        TrafficModel read = new NetworkFiles(folder).ReadModel(_log),
            builtIn = IowaStandIn.Model();
        Assert.Equal(builtIn.Hash, read.Hash);
        Assert.Equal(builtIn.Network.Nodes.ToArray(), read.Network.Nodes.ToArray());
        Assert.Equal(builtIn.Network.Info, read.Network.Info);
        Assert.Equal(
            (85, 332, 464, 1215),
            (
                read.Network.Nodes.Length,
                read.Network.Links.Length,
                read.Network.Links.Sum(link => link.Lanes),
                read.Demand.Pairs.Length
            )
        );
        Assert.Equivalent(
            IowaStandIn.Flood(builtIn.Network),
            Assert.Single(ScenarioTable.Read(Path.Combine(folder, "flood.csv"), read.Network, _log)),
            strict: true
        );
        Assert.Empty(_log.Warnings);
    }

    [Theory]
    [InlineData("mile,mph", "length", 2, 30, 4)]
    [InlineData("meter,km/h", "length", 1500, 90, 1)]
    [InlineData("foot,mph", "length", 5280, 20, 3)]
    [InlineData("mile,kph", "length", 1, 96.56064, 1)]
    [InlineData("mile,kph", "length (km)", 10, 60, 10)]
    [InlineData(",", "length", 10, 40, 15)]
    public void Times_are_minutes_whatever_the_units(
        string units,
        string column,
        double length,
        double speed,
        double minutes
    )
    {
        _folder.Write("config.csv", $"dataset_name,long_length,speed\nx,{units}\n");
        _folder.Write("link.csv", $"{Links.Replace("length", column)}\n1,1,2,true,{length},3,1800,{speed}\n");
        Link link = Assert.Single(Read().Network.Links);
        Approx.Equal(minutes, link.Delay.FreeFlowTime, 1e-14);
        Assert.Equal((5400, 3, 4), (link.Capacity, link.Lanes, link.Delay.Power));
    }

    [Fact]
    public void A_two_way_road_becomes_two_links_that_its_id_names_together()
    {
        _folder.Write("node.csv", "node_id,x_coord,y_coord\na,0,0\nb,4,0\n");
        _folder.Write(
            "link.csv",
            $"{Links},geometry,allowed_uses\nmain st,a,b,FALSE,5,2,900,60,\"LINESTRING (4 0, 2 1.5, 0 0)\",auto\n"
                + "path,a,b,false,4,,,,,\"walk,bike\"\n"
        );
        Network network = Read().Network;
        Assert.Equal(
            [("main st:ab", 0, 1, 1800.0), ("main st:ba", 1, 0, 1800.0)],
            network.Links.Select(link => (link.Id, link.From, link.To, link.Capacity))
        );
        Assert.Equal([new(0, 0), new(2, 1.5), new Position(4, 0)], network.Links[0].Shape.ToArray());
        Assert.Equal(network.Links[0].Shape.Reverse(), network.Links[1].Shape);
        Assert.Contains("line 3: allowed_uses has no cars", Assert.Single(_log.Warnings));
        Assert.Equal(
            [new(0, 900), new LinkDamage(1, 900)],
            DamageTable.Read(_folder.Write("d.csv", "link_id,capacity_kept\nmain st,0.5\n"), network, _log).ToArray()
        );
    }

    [Theory]
    [InlineData("1,2,\n2,1,\n3,,", "demand.csv", "o_zone_id,d_zone_id,volume\n1,2,5", 1, 0)]
    [InlineData("1,2,\n2,1,\n3,,", "od.tntp", "Origin 1\n2 : 5;", 1, 0)]
    [InlineData("1,2,\n2,1,\n3,,", "od.txt", "\"1\",\"2\"\n\"1\",0,5\n\"2\",0,0", 1, 0)]
    [InlineData("1,7,\n2,8,\n3,7,centroid", "od.csv", "Origin,Destination,Trips\n7,8,5", 2, 1)]
    [InlineData("1,7,\n2,0,\n3,0,", "od.csv", "from/to,7\n7,5", -1, -1)]
    [InlineData("1,1,\n2,1,\n3,9,", "od.csv", "orig_taz,dest_taz,total\n1,3,5", 0, 2)]
    public void Trips_start_and_end_at_their_zones_nodes(
        string nodes,
        string file,
        string trips,
        int origin,
        int destination
    )
    {
        _folder.Write("node.csv", $"node_id,zone_id,node_type\n{nodes}\n");
        _folder.Write("link.csv", $"{Links}\n1,1,2,false,1,1,900,60\n2,2,3,false,1,1,900,60\n");
        Demand demand = new NetworkFiles(_folder.Root) { Trips = _folder.Write(file, trips) }
            .ReadModel(_log)
            .Demand;
        Assert.Equal(origin < 0 ? [] : [new TripPair(origin, destination, 5)], demand.Pairs.ToArray());
        Assert.Equal(5, demand.TotalVolume + demand.IntrazonalVolume);
    }

    [Theory]
    [InlineData("demand.csv", "o_zone_id,d_zone_id,volume\n7,3,5", "demand.csv, line 2: no node has the zone_id '3'")]
    [InlineData(
        "demand.csv",
        "o_zone_id,d_zone_id,volume\n7,8,5\n7,8,0",
        "demand.csv, line 3: trips from 7 to 8 are already given on line 2"
    )]
    [InlineData("demand.csv", "7,8,5\n8,7,5", "demand.csv, line 1: no trips are found")]
    [InlineData("demand.csv", "7,8\n8,7", "demand.csv, line 1: a list of trips needs the header")]
    [InlineData("demand.csv", ",7,8\n7,0,1\n8,x,0", "demand.csv, line 3: the volume 'x' is not a number")]
    [InlineData("node.csv", "node_id,zone_id\n1,7\n3,8", "link.csv, line 2: the node file has no node with id '2'")]
    [InlineData(
        "node.csv",
        "node_id,lat,lon\n1,-93,42",
        "node.csv, line 2: the longitude or the latitude is out of range"
    )]
    [InlineData("config.csv", "long_length\nfurlong", "config.csv, line 2: long_length 'furlong' is not one of")]
    [InlineData(
        "link.csv",
        Links + "\n1,1,2,maybe,1,1,900,60",
        "link.csv, line 2: directed 'maybe' is neither true nor false"
    )]
    [InlineData("link.csv", Links + "\n1,1,2,true,1,1,high,60", "link.csv, line 2: capacity 'high' is not a number")]
    [InlineData("link.csv", Links + "\n1,1,2,true,1,1,900,0", "link.csv, line 2: free_speed is 0")]
    [InlineData("link.csv", Links + "\n1,1,2,true,,1,900,60", "link.csv, line 2: the link has no length")]
    public void A_faulty_folder_is_refused(string file, string text, string message)
    {
        _folder.Write("node.csv", "node_id,zone_id\n1,7\n2,8\n3,\n");
        _folder.Write("link.csv", $"{Links}\n1,1,2,false,1,1,900,60\n");
        _folder.Write("demand.csv", "o_zone_id,d_zone_id,volume\n7,8,5\n");
        _folder.Write(file, text);
        Assert.Contains(message, Assert.Throws<InputException>(() => Read()).Message);
    }

    [Fact]
    public void A_row_of_totals_does_not_pass_for_a_node_unnoticed()
    {
        _folder.Write("node.csv", "node_id,production\n1,5\n2,6\nTotal,11\n");
        _folder.Write("link.csv", $"{Links}\n1,1,2,false,1,1,900,60\n");
        Assert.Equal(11, Read().Demand!.TotalVolume);
        Assert.Contains("node.csv, line 4: no link touches this node", _log.Warnings[0]);
    }

    [Fact]
    public void A_repeated_row_without_an_id_is_a_parallel_link_and_is_warned_of()
    {
        Assert.Equal(
            2,
            new NetworkFiles(_folder.Write("roads.csv", "from,to,capacity,time\n1,2,10,1\n1,2,10,1\n"))
                .Read(_log)
                .Network.Links.Length
        );
        Assert.Contains("line 3: an earlier row has the same ends", Assert.Single(_log.Warnings));
    }

    [Fact]
    public void Coordinates_lanes_and_productions_are_enough()
    {
        // On the meridian a degree is 69.09 miles, and so 69.09 minutes.
        var files = new NetworkFiles(
            _folder.Write("data_links.csv", "From,To,Number of lanes\n1,2,1\n2,1,1\n2,3,2\n3,2,2\n")
        )
        {
            Nodes = _folder.Write(
                "data_nodes.csv",
                "Node,Latitude,Longitude,Production/Attraction\n1,42,-93.5,100\n2,42.1,-93.5,200\n3,42.4,-93.5,900\n"
            ),
        };
        TrafficModel model = files.ReadModel(_log);
        const double Degree = 6371008.8 * Math.PI / 180 / 1609.344;
        Approx.Equal(0.3 * Degree, model.Network.Links[2].Length, 1e-12);
        Assert.Equal(
            (4000, model.Network.Links[2].Length),
            (model.Network.Links[2].Capacity, model.Network.Links[2].Delay.FreeFlowTime)
        );

        static double Friction(double degrees) =>
            28507 * Math.Pow(degrees * Degree, -0.02) * Math.Exp(-0.123 * degrees * Degree);
        Approx.Equal(
            100 * 900 * Friction(0.4) / (200 * Friction(0.1) + 900 * Friction(0.4)),
            model.Demand.Pairs.Single(pair => pair is { Origin: 0, Destination: 2 }).Volume,
            1e-11
        );
        Approx.Equal(1200, model.Demand.TotalVolume, 1e-14);
        Assert.Equal(4, _log.Warnings.Count);
        Approx.Equal(
            100 * 900 / 1100.0,
            (files with { Gravity = new GravityModel(0, 0) }).ReadModel(_log).Demand.Pairs[1].Volume,
            1e-14
        );
    }

    [Theory]
    [InlineData("A,B,Capacity,Lanes,Time", 1800, "all lanes")]
    [InlineData("from_node_id,to_node_id,capacity,lanes,time", 3600, "one lane")]
    [InlineData("a,b,capacity_per_lane,lanes,time", 3600, null)]
    [InlineData("from_node_id,to_node_id,link_capacity,lanes,time", 1800, null)]
    public void A_lone_table_says_how_it_reads_capacity_beside_lanes(string header, double capacity, string? warning)
    {
        Link link = Assert.Single(
            new NetworkFiles(_folder.Write("roads.csv", $"{header}\n1,2,1800,2,3\n")).Read(_log).Network.Links
        );
        Assert.Equal((capacity, DelayFunction.Bpr(3)), (link.Capacity, link.Delay));
        Assert.Equal(warning is null ? [] : [true], _log.Warnings.Select(given => given.Contains(warning!)));
    }

    [Theory]
    [InlineData("a_node.tntp", "Node X Y ;\n1 -93.5 42.25 ;\n")]
    [InlineData("a_nodes.csv", "ID;Lon;Lat\n1;-93,5;42,25\n")]
    [InlineData("a_node.csv", "node_id,geometry\n1,POINT (-93.5 42.25)\n")]
    [InlineData(
        "a_nodes.geojson",
        """{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"id":1},"""
            + """
                "geometry":{"type":"Point","coordinates":[-93.5,42.25]}}]}
                """
    )]
    public void Coordinates_come_from_any_format(string file, string text)
    {
        _folder.Write("a_net.tntp", "1 2 10 1 1 0.15 4 0 0 1 ;\n");
        string nodes = _folder.Write(file, text);
        Assert.Equal([new Position(-93.5, 42.25), null], Read().Network.Nodes.Select(node => node.Position));
        var table = new NetworkFiles(_folder.Write("other/roads.csv", "from,to,capacity,time\n1,1,10,1\n"))
        {
            Nodes = nodes,
        };
        Assert.Equal(new Position(-93.5, 42.25), table.Read(_log).Network.Nodes[0].Position);
    }

    [SkippableFact]
    public void Limas_lengths_are_caught_and_can_be_set_right()
    {
        var lima = new NetworkFiles(SharedData.PathOf("data", "gmns", "lima_zephyr"));
        TrafficModel model = lima.ReadModel(_log);
        Assert.Equal(
            (2232, 6095, 32041),
            (
                model.Network.Nodes.Length,
                model.Network.Links.Length,
                model.Demand.TotalVolume + model.Demand.IntrazonalVolume
            )
        );
        Assert.Contains(_log.Warnings, warning => warning.Contains("implausible speeds") && warning.Contains("feet"));
        Assert.Contains("implausible", model.Network.Info.Notice);
        Network inFeet = (lima with { LengthUnit = LengthUnit.Foot }).Read(new InputLog()).Network;
        Assert.DoesNotContain(NetworkCheck.Find(inFeet, null), finding => finding.Kind == "implausible_speeds");
        Approx.Equal(
            277.0 / 5280 / 25 * 60,
            inFeet.Links[inFeet.FindLink("1 100002")!.Value].Delay.FreeFlowTime,
            1e-14
        );
    }

    [Fact]
    public void The_check_finds_the_pairs_that_have_no_route()
    {
        int withStranded = 0;
        for (int seed = 1; seed <= 60; seed++)
        {
            TrafficModel whole = RandomNetworks.Awkward(seed);
            var random = new SeededRandom(seed);
            TrafficModel model = whole.With(
                new Network(
                    whole.Network.Nodes,
                    whole.Network.Links.Select(link => random.Next(5) == 0 ? link with { Capacity = 0 } : link)
                )
            );
            int stranded = new FlowAudit(model, new double[model.Network.Links.Length]).PairCosts.Count(
                double.IsInfinity
            );
            Assert.Equal(
                stranded,
                NetworkCheck
                    .Find(model.Network, model.Demand)
                    .SingleOrDefault(finding => finding.Kind == "unreachable_pairs")
                    ?.Count
                    ?? 0
            );
            withStranded += stranded > 0 ? 1 : 0;
        }

        Assert.InRange(withStranded, 5, 59);
    }

    private (Network Network, Demand? Demand) Read() => new NetworkFiles(_folder.Root).Read(_log);
}
