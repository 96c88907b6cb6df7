using System.IO.Compression;
using NetResilience.Formats.Coordinates;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats.Tests;

/// <summary>Layers, workbooks and archives, made by GDAL and openpyxl from a network that is known.</summary>
public sealed class GisFileTests : IDisposable
{
    private const string Translate = """
        def translate(target, source, **options):
            how = ['GEOM_POSSIBLE_NAMES=geometry', 'KEEP_GEOM_COLUMNS=NO', 'AUTODETECT_TYPE=YES']
            table = gdal.OpenEx(source, open_options=how)
            gdal.VectorTranslate(target, table, srcSRS='EPSG:4326', **{'dstSRS': 'EPSG:4326', **options})

        """;

    private const string Workbook = """
        import csv
        def number(cell):
            try:
                return float(cell)
            except ValueError:
                return cell or None
        book = openpyxl.Workbook()
        book.active.title = 'notes'
        book.active['A1'] = 'A model'
        for name in 'link', 'node', 'demand':
            sheet = book.create_sheet(name)
            sheet['B2'] = 'A title'
            for row in csv.reader(open(name + '.csv')):
                sheet.append([None, *map(number, row)])
        book.save('model.xlsx')

        """;

    private readonly TempFolder _folder = new();
    private readonly InputLog _log = new();
    private readonly TrafficModel _iowa = IowaStandIn.Model();

    public GisFileTests()
    {
        Network network = _iowa.Network;
        string Place(int node) =>
            FormattableString.Invariant(
                $"{network.Nodes[node].Position!.Value.X} {network.Nodes[node].Position!.Value.Y}"
            );
        string Line(Link link) => $"\"LINESTRING ({Place(link.From)}, {Place(link.To)})\"";
        FormattableString RowOf(Link link) =>
            $"{link.Id},{link.From + 1},{link.To + 1},{link.Length},{link.Lanes},2000,60,{Line(link)}";
        void Write(string name, string header, IEnumerable<FormattableString> rows) =>
            _folder.Write(name, $"{header}\n{string.Join('\n', rows.Select(FormattableString.Invariant))}\n");
        Write(
            "link.csv",
            "link_id,from_node_id,to_node_id,length,lanes,capacity_per_lane,free_speed,geometry",
            network.Links.Select(RowOf)
        );
        Write(
            "node.csv",
            "node_id,geometry",
            network.Nodes.Select<Node, FormattableString>((node, index) => $"{node.Id},POINT ({Place(index)})")
        );
        Write(
            "demand.csv",
            "o_zone_id,d_zone_id,volume",
            _iowa.Demand.Pairs.Select<TripPair, FormattableString>(pair =>
                $"{pair.Origin + 1},{pair.Destination + 1},{pair.Volume}"
            )
        );
    }

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("gpkg", 4326)]
    [InlineData("gpkg", 26915)]
    [InlineData("shp", 4326)]
    [InlineData("shp", 3417)]
    [InlineData("geojson", 4326)]
    [InlineData("geojson", 3857)]
    public void A_layer_gives_the_model_that_it_was_made_from(string extension, int code)
    {
        OtherTools.Python(_folder, $"{Translate}translate('roads.{extension}', 'link.csv', dstSRS='EPSG:{code}')");
        TrafficModel read = new NetworkFiles(_folder[$"roads.{extension}"]) { Trips = _folder["demand.csv"] }.ReadModel(
            _log
        );
        Assert.Equal(_iowa.Hash, read.Hash);
        Assert.Equal(extension == "shp" ? 1 : 0, _log.Warnings.Count);
        Assert.All(_log.Warnings, warning => Assert.Contains("'capacity_p' is read as capacity_per_lane", warning));

        Func<Position, Position> toDegrees = Reprojection.Between(read.Network.Info.Crs, NetworkInfo.Wgs84, "")
            ?? (place => place);
        Assert.All(read.Network.Nodes.Zip(_iowa.Network.Nodes), node =>
            Assert.InRange(
                Geography.Distance(
                    toDegrees(node.First.Position!.Value),
                    node.Second.Position!.Value,
                    isGeographic: true
                ),
                0,
                2
            )
        );
    }

    [SkippableFact]
    public void Lines_without_node_ids_join_at_their_ends_and_take_the_ids_of_a_node_layer()
    {
        OtherTools.Python(
            _folder,
            $"""
            {Translate}
            kept = ['link_id', 'length', 'lanes', 'capacity_per_lane', 'free_speed']
            translate('m.gpkg', 'link.csv', layerName='roads', selectFields=kept)
            translate('m.gpkg', 'node.csv', layerName='nodes', accessMode='update')
            translate('m.gpkg', 'link.csv', layerName='rivers', accessMode='update')
            """
        );
        var files = new NetworkFiles(_folder["m.gpkg"]) { Trips = _folder["demand.csv"] };
        Assert.Contains(
            "(rivers, roads); choose one with `layer`",
            Assert.Throws<InputException>(() => files.Read(_log)).Message
        );
        Assert.Equal(_iowa.Hash, (files with { Layer = "roads" }).ReadModel(_log).Hash);
    }

    [Fact]
    public void Centre_lines_are_two_way_and_ends_that_fail_to_meet_are_warned_of()
    {
        string[] lines = ["0 0, 500 0, 1000 0", "1000 0.01, 1000 900", "500 0, 500 700", "1001 900, 2000 900"];
        string path = _folder.Write(
            "lines.csv",
            $"time,capacity,wkt\n{string.Concat(lines.Select(line => $"1,900,\"LINESTRING ({line})\"\n"))}"
        );
        Network network = new NetworkFiles(path).Read(_log).Network;
        Assert.Equal((7, 8), (network.Nodes.Length, network.Links.Length));
        Assert.Equal(network.Links[0].To, network.Links[2].From);
        Assert.Contains(_log.Warnings, warning =>
            warning.Contains("line 2: another line ends on the middle of this one")
        );
        Assert.Contains(_log.Warnings, warning =>
            warning.Contains("line 3: an end of this line is very near another node")
        );
    }

    [SkippableTheory]
    [InlineData("'=50*2'", "a formula with no saved value")]
    [InlineData("datetime.timedelta(minutes=1)", "a duration")]
    public void A_cell_that_holds_no_plain_number_is_refused_where_it_is_used(string cell, string message)
    {
        OtherTools.Python(
            _folder,
            $"""
            import datetime
            for name, column in ('used', 'volume'), ('unused', 'note'):
                book = openpyxl.Workbook()
                book.active.append(['origin', 'destination', column, 'volume' if name == 'unused' else 'note'])
                book.active.append([1, 2, {cell}, 7])
                book.save(name + '.xlsx')
            """
        );
        var files = new NetworkFiles(_folder["link.csv"]) { Trips = _folder["used.xlsx"] };
        Assert.Contains(message, Assert.Throws<InputException>(() => files.Read(_log)).Message);
        Assert.Equal(7, (files with { Trips = _folder["unused.xlsx"] }).ReadModel(_log).Demand.TotalVolume);
    }

    [SkippableTheory]
    [InlineData("dstSRS='EPSG:3395'", "ogr2ogr -t_srs EPSG:4326")]
    [InlineData("geometryType='COMPOUNDCURVE'", "ogr2ogr -nlt CONVERT_TO_LINEAR")]
    public void Lines_that_cannot_be_measured_are_refused_with_the_way_to_convert_them(string option, string advice)
    {
        OtherTools.Python(
            _folder,
            $"{Translate}translate('roads.gpkg', 'link.csv', selectFields=['free_speed'], {option})"
        );
        Assert.Contains(
            advice,
            Assert.Throws<InputException>(() => new NetworkFiles(_folder["roads.gpkg"]).Read(_log)).Message
        );
    }

    [SkippableFact]
    public void A_workbook_holds_a_whole_model_or_any_one_table()
    {
        OtherTools.Python(
            _folder,
            Workbook
                + """
                book = openpyxl.Workbook()
                for row in ['link_id', 'capacity_kept'], [2, 0.125], [3.0, '50%']:
                    book.active.append(row)
                book.save('damage.xlsx')
                book = openpyxl.Workbook()
                for row in [], [None, None, 1, 2], [None, 1, None, 1.234], [None, 2, 1200, '-']:
                    book.active.append(row)
                book.save('matrix.xlsx')
                """
        );
        TrafficModel read = new NetworkFiles(_folder["model.xlsx"]).ReadModel(_log);
        Assert.Equal(
            _iowa.Network.Links.Select(link => (link.Id, link.Capacity, link.Delay)),
            read.Network.Links.Select(link => (link.Id, link.Capacity, link.Delay))
        );
        Approx.Equal(_iowa.Demand.TotalVolume, read.Demand.TotalVolume, 1e-14);
        Assert.Equal(
            [0.125, 0.5],
            DamageTable
                .Read(_folder["damage.xlsx"], read.Network, _log)
                .Select(link => link.CapacityLeft / read.Network.Links[link.Link].Capacity)
        );
        Demand matrix = new NetworkFiles(_folder["model.xlsx"]) { Trips = _folder["matrix.xlsx"] }
            .ReadModel(_log)
            .Demand;
        Assert.Equal([new(0, 1, 1.234), new TripPair(1, 0, 1200)], matrix.Pairs.ToArray());
    }

    [SkippableFact]
    public void GDAL_reads_the_GeoPackage_that_we_write_and_so_do_we()
    {
        using (FileStream file = File.Create(_folder["it's 100%?.gpkg"]))
            NetworkWriter.GeoPackage(_iowa.Network, _iowa.Demand).Write(file);
        TrafficModel read = new NetworkFiles(_folder["it's 100%?.gpkg"]).ReadModel(_log);
        Assert.Equal(_iowa.Hash, read.Hash);
        Assert.Equal(_iowa.Network.Nodes.ToArray(), read.Network.Nodes.ToArray());
        Assert.Equal(_iowa.Network.Info, read.Network.Info);
        Assert.Empty(_log.Warnings);

        const string Script = """
            from osgeo_utils.samples import validate_gpkg
            validate_gpkg.check("it's 100%?.gpkg")
            file = ogr.Open("it's 100%?.gpkg")
            sizes = sorted((layer.GetName(), len(layer)) for layer in file)
            print(sizes, file.GetLayer('link').GetSpatialRef().GetName())
            """;
        Assert.Equal(
            "[('config', 1), ('demand', 1215), ('link', 332), ('node', 85)] WGS 84",
            OtherTools.Python(_folder, Script)
        );
    }

    [SkippableTheory]
    [InlineData("roads.gpkg", "roads.gpkg")]
    [InlineData("roads.shp", "roads.shp")]
    [InlineData("roads.shp", "roads.dbf")]
    [InlineData("model.xlsx", "model.xlsx")]
    [InlineData("link.csv", "trips.omx")]
    [InlineData("project.zip", "project.zip")]
    [Trait("Tier", "Slow")]
    public void A_cut_file_is_refused_by_name_and_a_damaged_one_never_crashes(string network, string damaged)
    {
        OtherTools.Python(
            _folder,
            $"""
            {Translate}{Workbook}
            translate('roads.gpkg', 'link.csv')
            translate('roads.shp', 'link.csv')
            with h5py.File('trips.omx', 'w') as f:
                f.create_dataset('data/m', data=numpy.random.default_rng(1).random((85, 85)), compression='gzip')
            import zipfile
            with zipfile.ZipFile('project.zip', 'w', zipfile.ZIP_DEFLATED) as z:
                z.write('roads.gpkg', 'model/project_database.sqlite')
                z.write('trips.omx', 'model/matrices/demand.omx')
            """
        );
        var files = new NetworkFiles(_folder[network]) { Trips = damaged == "trips.omx" ? _folder[damaged] : null };
        Assert.Equal(332, files.Read(_log).Network.Links.Length);

        byte[] whole = File.ReadAllBytes(_folder[damaged]);
        var random = new SeededRandom(16);
        for (int trial = 0; trial < 30; trial++)
        {
            File.WriteAllBytes(_folder[damaged], whole[..(trial < 3 ? 10 * trial : random.Next(whole.Length - 2))]);
            Assert.Contains(damaged, Assert.Throws<InputException>(() => files.Read(new InputLog())).Message);

            byte[] changed = [.. whole];
            for (int flips = 0; flips < 4; flips++)
                changed[random.Next(trial % 2 == 0 ? 2000 : whole.Length)] = (byte)random.Next(256);
            File.WriteAllBytes(_folder[damaged], changed);
            Exception? fault = Record.Exception(() => files.Read(new InputLog()));
            Assert.True(fault is null or InputException, $"trial {trial}: {fault}");
        }
    }

    [Theory]
    [InlineData("city.osm.pbf", "osm2gmns")]
    [InlineData("roads.kml", "ogr2ogr -f GPKG")]
    [InlineData("roads.gdb/a0001.gdbtable", "ogr2ogr -f GPKG")]
    [InlineData("roads.shx", "name the .shp file")]
    [InlineData("trips.aem", "as OMX")]
    public void A_format_that_is_not_read_is_named_with_the_way_to_convert_it(string name, string advice)
    {
        _folder.Write(name, "\0\0\0\u000D");
        Assert.Contains(
            advice,
            Assert.Throws<InputException>(() => new NetworkFiles(_folder[name.Split('/')[0]]).Read(_log)).Message
        );
    }

    [Fact]
    public void An_archive_or_a_table_past_a_limit_is_refused_before_it_is_loaded()
    {
        using (ZipArchive archive = ZipFile.Open(_folder["large.xlsx"], ZipArchiveMode.Create))
        using (Stream sheet = archive.CreateEntry("xl/worksheets/sheet1.xml", CompressionLevel.Fastest).Open())
        {
            byte[] block = new byte[1 << 22];
            for (int count = 0; count <= InputLimits.FileBytes >> 22; count++)
                sheet.Write(block);
        }

        // The first row is faulty, and is never reached.
        using (var nodes = new StreamWriter(_folder["node.csv"]))
        {
            nodes.Write("node_id\n1,2\n");
            for (int node = 0; node < InputLimits.Nodes + 100; node++)
                nodes.Write("1\n");
        }

        Assert.Contains(
            "unpacks to more than the limit",
            Assert.Throws<InputException>(() => new NetworkFiles(_folder["large.xlsx"]).Read(_log)).Message
        );
        Assert.Contains(
            "more than the limit of 5000000 nodes",
            Assert.Throws<InputException>(() => new NetworkFiles(_folder.Root).Read(_log)).Message
        );
    }

    [SkippableTheory]
    [InlineData("aequilibrae/nauru.zip", "AequilibraE", 2272)]
    [InlineData("gis/beira/network.shp", "ra2ce", 271)]
    [InlineData("floods/miami-beach/base_graph_hazard_edges.gpkg", "ra2ce", 1828)]
    public void A_real_network_without_trips_is_read_at_the_speeds_of_roads(string path, string dialect, int links)
    {
        (Network network, Demand? demand) = new NetworkFiles(SharedData.PathOf("data", "real", path)).Read(_log);
        Assert.Equal((dialect, links, null), (_log.Dialect, network.Links.Length, demand));
        Assert.All(network.Links.Where(link => link.Length > 20), link =>
            Assert.InRange(0.06 * link.Length / link.Delay.FreeFlowTime, 10, 250)
        );
    }
}
