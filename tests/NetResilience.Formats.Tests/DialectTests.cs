using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats.Tests;

/// <summary>Each table is read by its dialect's rules, and nothing that changes the answer passes in silence.</summary>
public sealed class DialectTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly InputLog _log = new();

    public void Dispose() => _folder.Dispose();

    // Each link is "id from>to capacity minutes".
    [Theory]
    [InlineData(
        "AequilibraE",
        "link_id,a_node,b_node,direction,distance,modes,speed_ab,speed_ba,capacity_ab,capacity_ba,lanes_ab",
        "1,1,2,0,1000,cw,60,30,900,800,2|2,2,3,-1,500,Tc,,30,,700,|3,1,3,0,9,tw,,,,,",
        "1:ab 1>2 900 1|1:ba 2>1 800 2|2 3>2 700 1"
    )]
    [InlineData(
        "AequilibraE",
        "ID,A,B,Dir,AB_Capacity,BA_Capacity,AB_Time,BA_Time",
        "7,1,2,0,900,800,3,4",
        "7:ab 1>2 900 3|7:ba 2>1 800 4"
    )]
    [InlineData(
        "AequilibraE",
        "a_node,b_node,direction,capacity_a,capacity_b,travel_tim,travel_t_1",
        "1,2,0,900,800,3,4",
        "1:ab 1>2 900 3|1:ba 2>1 800 4"
    )]
    [InlineData("table of links", "a_node,b_node,direction,capacity,time", "1,2,NB,900,3", "1 1>2 900 3")]
    [InlineData(
        "AequilibraE",
        "a_node,b_node,direction,capacity_b,capacity_a,travel_tim,travel_t_1",
        "1,2,0,800,900,4,3",
        "1:ab 1>2 900 3|1:ba 2>1 800 4"
    )]
    [InlineData("table of links", "from,to,time,capacity,capacity_p", "1,2,3,900,1", "1 1>2 900 3")]
    [InlineData("table of links", "from,to,time,capacity,capacity_a,capacity_b", "1,2,3,900,1,2", "1 1>2 900 3")]
    [InlineData("table of links", "from,to,time,capacity_a,capacity_p", "1,2,3,1,2", "1 1>2 2000 3")]
    [InlineData("AequilibraE", "a_node,b_node,direction,distance,speed,capacity", "1,2,1,2.5,50,900", "1 1>2 900 3")]
    [InlineData("OSMnx", "u,v,key,length,speed,capacity", "1,2,0,30,60,900", "1 1>2 900 30")]
    [InlineData(
        "OSMnx",
        "u,v,highway,maxspeed,length",
        "1,2,footway,60,1000|1,2,\"['steps', 'service']\",60,1000|1,2,primary,60,2000",
        "3 1>2 2000 2"
    )]
    [InlineData(
        "table of links",
        "from_node_,to_node_id,capacity,lanes,speed,free_flow_",
        "1,2,900,2,0,3",
        "1 1>2 1800 3"
    )]
    [InlineData(
        "table of links",
        "from,to,oneway,capacity,time",
        "1,2,-1,900,3|2,3,,800,4",
        "1 2>1 900 3|2:ab 2>3 800 4|2:ba 3>2 800 4"
    )]
    [InlineData("table of links", "from,to,capacity,time,b,alpha", "1,2,900,3,0.15,0.150", "1 1>2 900 3")]
    [InlineData(
        "table of links",
        "link_id,from,to,capacity,time",
        "7,2,1,900,3|7,1,2,800,4",
        "7:ab 1>2 800 4|7:ba 2>1 900 3"
    )]
    [InlineData(
        "OSMnx",
        "u,v,key,oneway,lanes,maxspeed,length",
        "1,2,0,False,4,60,1000|2,1,0,False,4,60,1000|2,3,0,True,\"['3', '2']\",30 mph,804.672",
        "1 1>2 4000 1|2 2>1 4000 1|3 2>3 4000 1"
    )]
    [InlineData(
        "OSMnx",
        "u,v,osmid,oneway,lanes,speed_kph,travel_time,length",
        "1,2,9,False,nan,60,120,2000",
        "1:ab 1>2 2000 2|1:ba 2>1 2000 2"
    )]
    [InlineData(
        "ra2ce",
        "u,v,oneway,avgspeed,length,time",
        "1,2,1,30,10,0.0|2,3,1,60,1000,0.05|3,4,1,60,2000,",
        "1 1>2 2000 0.02|2 2>3 2000 3|3 3>4 2000 2"
    )]
    [InlineData(
        "GMNS Plus (TAPLite)",
        "from_node_id,to_node_id,length,vdf_length_mi,lanes,capacity,free_speed,vdf_free_speed_mph,vdf_plf",
        "1,2,3218,2,2,1000,96.5,60,0.5",
        "1 1>2 1000 2"
    )]
    [InlineData(
        "osm2gmns",
        "osm_way_id,from_node_id,to_node_id,length,free_speed,geometry",
        "9,1,2,1112,66.72,\"LINESTRING (10.1 50.1, 10.1 50.11)\"",
        "1 1>2 2000 1"
    )]
    [InlineData(
        "osm2gmns",
        "osm_way_id,from_node_id,to_node_id,length,free_speed,geometry",
        "9,1,2,0.691,41.46,\"LINESTRING (10.1 50.1, 10.1 50.11)\"",
        "1 1>2 2000 1"
    )]
    public void Links_are_those_that_the_author_meant(string dialect, string header, string rows, string links)
    {
        Assert.Equal(links, Describe(Read(header, rows)));
        Assert.Equal(dialect, _log.Dialect);
    }

    [Theory]
    [InlineData("from,to,capacity,time", "1,2,nan,3|2,3,NA,3", "in 2 rows, capacity is blank")]
    [InlineData("from,to,capacity,time,alpha", "1,2,900,3,|2,3,900,3,1", "alpha is blank, so it is 0.15")]
    [InlineData(
        "from,to,capacity,time,directed",
        "1,2,900,3,|2,3,900,3,false",
        "directed is blank in 1 row, read as one-way"
    )]
    [InlineData("from,to,capacity,time,toll", "1,2,900,3,yes", "toll is no number")]
    [InlineData("from,to,capacity_p,time", "1,2,900,3", "'capacity_p' is read as capacity_per_lane")]
    [InlineData("u,v,key,length,speed,capacity", "1,2,0,2.5,50,900", "the median length is only 2.5")]
    [InlineData(
        "from,to,capacity,time,wkt",
        "1,2,900,3,\"MULTILINESTRING ((0 0, 1 0), (2 0, 3 0))\"",
        "form no one line"
    )]
    [InlineData("from,to,capacity,time,length", "1,2,900,3,far", "length is no number")]
    [InlineData("from,to,capacity,time,allowed_uses", "1,2,900,3,hgv", "names no use that is known to be cars")]
    [InlineData("from,to,capacity,time,vdf_type", "1,2,900,3,1", "other than BPR")]
    [InlineData("from,to,capacity,time", "1,2,1.800,3", "'1.800' and its like are read with three decimals")]
    [InlineData("from;to;capacity;time", "1;2;900;1,250", "'1,250' and its like are read with three decimals")]
    [InlineData("from,to,capacity (1000 veh),time", "1,2,9,3", "the unit in 'capacity (1000 veh)' is not applied")]
    [InlineData("from,to,link_capacity,lanes,time", "1,2,40000,2,3", "20,000 a lane")]
    [InlineData(
        "from,to,capacity,length,speed,time",
        "1,2,900,2,60,120",
        "60 times more than its length and speed give"
    )]
    [InlineData("from,to,capacity,length_km,time", "1,2,900,2,120", "driven at 1 km/h")]
    [InlineData("from,to,capacity,time,cap_am", "1,2,900,3,1", "'cap_am' is not used, and may matter to the result")]
    [InlineData("from,to,capacity,time,county", "1,2,900,3,x", "'county' is not used, and by name has no bearing")]
    [InlineData("from,to,capacity,time", "Elm,2,900,3|elm,2,900,3", "'Elm' and 'elm'")]
    [InlineData("from,to,capacity,time", "\u00e9,2,900,3|e\u0301,2,900,3", "read as two nodes")]
    [InlineData("link_id,from,to,capacity,time", "007,1,2,900,3|7,2,1,900,3", "read as two links")]
    public void What_is_defaulted_or_looks_wrong_is_warned_of(string header, string rows, string warning)
    {
        Read(header, rows);
        Assert.Contains(warning, Assert.Single(_log.Warnings));
    }

    [Theory]
    [InlineData("from,to,capacity,time,b,alpha", "1,2,900,3,0.15,0.2", "as 'b' and 'alpha', which differ on line 2")]
    [InlineData("a,b,a0,a1,a4", "1,2,5,1,1", "line 2: a1 and a4 are both above 0")]
    [InlineData(
        "link_id,from,to,capacity,time",
        "7,1,2,900,3|7,1,2,900,3",
        "line 3: link 7 is already listed on line 2"
    )]
    [InlineData(
        "link_id,from,to,capacity,time",
        "7,1,2,900,3|7,2,1,900,3|7,2,1,900,3",
        "line 4: link 7 is already listed"
    )]
    [InlineData("from,to,capacity,length,speed", "1,2,900,far,60", "line 2: length 'far' is not a number")]
    [InlineData("start,end,capacity,time", "1,2,900,3", "`column` from_node_id=NAME")]
    public void What_cannot_be_read_is_refused(string header, string rows, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(header, rows)).Message);

    [Theory]
    [InlineData("capacity=cap_am", "1 1>2 500 3")]
    [InlineData("cap=pm,free_flow_time=tt_s", "1 1>2 700 1.5")]
    [InlineData("from_node_id=to,to_node_id=from", "1 2>1 900 3")]
    public void A_chosen_column_displaces_the_usual_one(string choices, string links)
    {
        var files = new NetworkFiles(
            _folder.Write("roads.csv", "from,to,link_capacity,cap_am,pm_ab,time,tt_s\n1,2,900,500,700,3,90\n")
        )
        {
            Columns = choices
                .Split(',')
                .Select(choice => choice.Split('='))
                .ToDictionary(choice => choice[0], choice => choice[1]),
        };
        Assert.Equal(links, Describe(files.Read(_log).Network));
    }

    [Fact]
    public void A_chosen_speed_that_the_times_overrule_is_warned_of()
    {
        string path = _folder.Write("roads.csv", "from,to,capacity,time,length,am\n1,2,900,3,1,30\n");
        new NetworkFiles(path) { Columns = new Dictionary<string, string> { ["speed"] = "am" } }.Read(_log);
        Assert.Contains("`column` changes nothing", Assert.Single(_log.Warnings));
    }

    [Theory]
    [InlineData("(0 0, 1 0), (1 0, 2 0), (2 0, 3 0)")]
    [InlineData("(2 0, 3 0), (0 0, 1 0), (1 0, 2 0)")]
    [InlineData("(1 0, 0 0), (1 0, 2 0), (2 0, 3 0)")]
    [InlineData("(0 0, 1 0), (3 0, 2 0, 1 0)")]
    public void The_parts_of_a_line_are_joined_where_they_meet(string parts)
    {
        Network network = Read("time,capacity,oneway,wkt", $"1,900,yes,\"MULTILINESTRING ({parts})\"");
        double[] places = [.. Assert.Single(network.Links).Shape.Select(point => point.X)];
        Assert.Equal(places.Order(), places);
        Assert.Equal([0, 1, 2, 3], places.Distinct());
        Assert.Empty(_log.Warnings);
    }

    [Fact]
    public void A_one_way_street_of_an_undirected_graph_follows_its_line()
    {
        Network network = Read(
            "u,v,key,oneway,length,geometry",
            "1,2,0,False,965.6064,\"LINESTRING (0 0, 1 0)\"|2,3,0,True,965.6064,\"LINESTRING (1 1, 1 "
                + "0)\"|3,1,0,True,965.6064,\"LINESTRING (0 0, 1 1)\""
        );
        Assert.Equal("1:ab 1>2 2000 0.6|1:ba 2>1 2000 0.6|2 3>2 2000 0.6|3 1>3 2000 0.6", Describe(network));
    }

    [Theory]
    [InlineData("zone,1,2,Total\n1,-,5,5\n2,7,-,7\nTotal,7,5,12", null)]
    [InlineData("zone,1,2,Total\n1,0,5,50\n2,7,0,7", "the total is not the sum")]
    [InlineData(",1,2\n1,nan,5\n2,7,nan", "in 2 cells")]
    [InlineData("o,d,trips\n1,2,5\n2,1,7\n1,9,0\n2,2,", "trips is blank")]
    [InlineData("Origin 1\n2 : 5 9 : 0\nOrigin 2\n1 : 7;\nOrigin 9", "1 zone without trips")]
    public void Trips_are_read_in_their_ordinary_forms(string trips, string? warning)
    {
        string links = _folder.Write("roads.csv", "from,to,capacity,time\n1,2,900,3\n2,1,900,3\n");
        Demand demand = new NetworkFiles(links) { Trips = _folder.Write("trips.txt", trips) }
            .ReadModel(_log)
            .Demand;
        Assert.Equal([new(0, 1, 5), new TripPair(1, 0, 7)], demand.Pairs.ToArray());
        Assert.Equal(warning is not null, _log.Warnings.Any(given => given.Contains(warning ?? "")));
    }

    [Fact]
    public void Capacities_in_thousands_are_noticed_beside_the_trips()
    {
        string links = _folder.Write("roads.csv", "from,to,capacity,time\n1,2,1.8,3\n");
        new NetworkFiles(links) { Trips = _folder.Write("t.csv", "o,d,trips\n1,2,900\n") }.Read(_log);
        Assert.Contains("500 times their capacity", Assert.Single(_log.Warnings));
    }

    [Fact]
    public void A_zone_of_many_nodes_is_as_near_as_its_nearest_and_is_no_short_cut()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            Network grid = SquareGrid.Generate(4, seed).Network;
            var random = new SeededRandom(seed, 16);
            int[] zoneOf = [.. grid.Nodes.Select((_, node) => node < 4 ? node : random.Next(4))];
            _folder.Write(
                "node.csv",
                $"node_id,zone_id\n{string.Concat(zoneOf.Select((zone, node) => $"{node},z{zone}\n"))}"
            );
            IEnumerable<string> rows = grid.Links.Select(link =>
                $"{link.From},{link.To},9000,{link.Delay.FreeFlowTime}"
            );
            _folder.Write("link.csv", $"from_node_id,to_node_id,capacity,time\n{string.Join('\n', rows)}");
            _folder.Write("demand.csv", ",z3,z2,z1,z0\nz3,0,1,1,1\nz1,1,1,0,1\n");
            TrafficModel model = new NetworkFiles(_folder.Root)
            {
                ThroughZones = seed % 2 == 0 ? null : ThroughZones.Allowed,
            }.ReadModel(_log);

            Assert.Equal(6, model.Demand.Pairs.Length);
            foreach (TripPair pair in model.Demand.Pairs)
            {
                int[] NodesOf(int centroid) =>
                    [
                        .. Enumerable
                            .Range(0, zoneOf.Length)
                            .Where(node => $"z{zoneOf[node]}" == model.Network.Nodes[centroid].ZoneId),
                    ];
                double nearest = NodesOf(pair.Origin)
                    .Min(from => NodesOf(pair.Destination).Min(to => new FreeFlowTimes(grid).From(from)[to]));
                Assert.Equal(nearest, new FreeFlowTimes(model.Network).From(pair.Origin)[pair.Destination]);
            }
        }
    }

    private static string Describe(Network network)
    {
        string Ends(Link link) => $"{network.Nodes[link.From].Id}>{network.Nodes[link.To].Id}";
        string Of(Link link) =>
            FormattableString.Invariant($"{link.Id} {Ends(link)} {link.Capacity} {link.Delay.FreeFlowTime:G6}");
        return string.Join('|', network.Links.Select(Of));
    }

    private Network Read(string header, string rows) =>
        new NetworkFiles(_folder.Write("roads.csv", $"{header}\n{rows.Replace('|', '\n')}\n")).Read(_log).Network;
}
