using NetResilience.Formats.Omx;
using NetResilience.Formats.Storage;
using NetResilience.Networks;

namespace NetResilience.Formats.Tests;

public sealed class OmxTests : IDisposable
{
    private const string Cells = "numpy.array([[0, 5, 0], [7, 0, 2], [0, 0, 4]]";

    private readonly TempFolder _folder = new();
    private readonly InputLog _log = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("'<f8'", "chunks=(1, 3), compression='gzip', shuffle=True")]
    [InlineData("'<f4'", "chunks=(2, 2), fletcher32=True")]
    [InlineData("'<i8'", "chunks=(3, 1)")]
    [InlineData("'<i2'", "chunks=None")]
    [InlineData("'<u4'", "chunks=(2, 3), compression='gzip'")]
    public void A_matrix_is_read_however_it_is_stored(string type, string storage)
    {
        Demand demand = Read(
            $"f.create_dataset('data/m', data={Cells}, dtype={type}), {storage})\nf['lookup/taz'] = [3, 1, 2]"
        );
        Assert.Equal([new(0, 1, 2), new(0, 2, 7), new TripPair(2, 0, 5)], demand.Pairs.ToArray());
        Assert.Equal(4, demand.IntrazonalVolume);
    }

    [SkippableTheory]
    [InlineData("", 0)]
    [InlineData("f['lookup/taz'] = numpy.array([b'3', b'1', b'2'])", 2)]
    [InlineData("f['lookup/taz'] = ['3', '1', '2']", 2)]
    [InlineData("f['lookup/taz'] = [3.0, 1.0, 2.0]\nf['lookup/district'] = [1, 1, 2]", 2)]
    public void Zones_are_those_of_the_lookup_or_are_numbered_from_one(string lookups, int firstOrigin) =>
        Assert.Equal(
            firstOrigin,
            Read($"f['data/m'] = {Cells})\n{lookups}").Pairs.Single(pair => pair.Volume == 5).Origin
        );

    [SkippableFact]
    public void Cells_without_a_value_and_zones_without_trips_are_counted()
    {
        Demand demand = Read(
            "f['data/m'] = [[0, 5, -1], [numpy.nan, 0, 0], [0, 0, 0]]\nf['data/m'].attrs['NA'] = "
                + "-1\nf['lookup/taz'] = [1, 2, 99]"
        );
        Assert.Equal(5, demand.TotalVolume);
        Assert.Contains(_log.Warnings, warning => warning.Contains("no value in 2 cells"));
        Assert.Contains(_log.Warnings, warning => warning.Contains("1 zone without trips, left out: 99"));
    }

    [SkippableTheory]
    [InlineData($"f['data/am'] = f['data/pm'] = {Cells})", "choose one of am, pm with `matrix`")]
    [InlineData($"f['data/m'] = -{Cells})", "from zone 1 to zone 2 are -5")]
    [InlineData($"f['data/m'] = {Cells})\nf['lookup/a'] = [1, 2, 9]", "no zone or node with id '9'")]
    [InlineData($"f['data/m'] = {Cells})\nf['lookup/a'] = [1, 2, 2]", "zone '2' twice")]
    [InlineData(
        $"f['data/m'] = {Cells})\nf['lookup/a'] = [1, 2, 3]\nf['lookup/b'] = [3, 2, 1]",
        "`column` zone_id=NAME"
    )]
    [InlineData("f['data/m'] = numpy.ones((3, 3), '>f8')", "Byte order")]
    [InlineData("f.create_dataset('data/m', data=numpy.ones((3, 3)), compression='lzf')", "h5repack")]
    [InlineData("f['data/m'] = numpy.ones((2, 3))", "is 2 by 3")]
    [InlineData("f['m'] = numpy.ones((3, 3))", "no matrix under /data")]
    [InlineData("f.create_dataset('data/m', (10001, 10001), chunks=True)", "above the limit of 10000")]
    [InlineData(
        "f.create_dataset('data/m', (3, 3), 'f8', chunks=(9000, 9000), maxshape=(None, None))",
        "limit of 256 MiB"
    )]
    public void A_faulty_matrix_is_refused(string script, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(script)).Message);

    [SkippableFact]
    public void The_reference_files_have_their_known_values()
    {
        OmxFile Open(string name) => new(new StoredFile(SharedData.PathOf("data", "real", "omx", name), _log));
        using OmxFile example = Open("example.omx");
        double[] times = example.Cells("IVT");
        Approx.Equal(4.65, times[1], 1e-7);
        Approx.Equal(29.697485, times[485], 1e-7);
        Assert.Equal("4071", example.Labels("NO", 485)![0]);
        foreach (string name in (string[])["no_index.omx", "test_omx.omx"])
        {
            using OmxFile file = Open(name);
            Approx.Equal(46.960298, file.Cells("m1").Sum(), 1e-7);
        }
    }

    [SkippableTheory]
    [InlineData("", "[1, 2, 3]")]
    [InlineData("Zürich ", "['Zürich 1', 'Zürich 2', 'Zürich 3']")]
    public void H5py_reads_what_we_write_and_so_do_we(string prefix, string labels)
    {
        string links = _folder.Write(
            "roads.csv",
            $"from,to,capacity,time\n{prefix}1,{prefix}2,9,1\n{prefix}2,{prefix}3,9,1\n"
        );
        Network network = new NetworkFiles(links).Read(_log).Network;
        var demand = new Demand([new(0, 2, 0.1), new TripPair(1, 0, 7)]);
        using (FileStream file = File.Create(_folder["t.omx"]))
            NetworkWriter.Omx(network, demand).Write(file);

        Assert.Equal(
            demand.Pairs.ToArray(),
            new NetworkFiles(links) { Trips = _folder["t.omx"] }
                .Read(_log)
                .Demand!.Pairs.ToArray()
        );
        string read = OtherTools.Python(
            _folder,
            """
            f = h5py.File('t.omx')
            m = f['data/trips']
            stored = f['lookup/zone_id'][()].tolist()
            labels = [label.decode() if isinstance(label, bytes) else label for label in stored]
            print(f.attrs['OMX_VERSION'], f.attrs['SHAPE'].tolist(), m.chunks is not None, m[()].tolist(), labels)
            """
        );
        Assert.Equal($"b'0.2' [3, 3] True [[0.0, 0.0, 0.1], [7.0, 0.0, 0.0], [0.0, 0.0, 0.0]] {labels}", read);
    }

    private Demand Read(string script)
    {
        OtherTools.Python(_folder, $"f = h5py.File('t.omx', 'w')\n{script}\nf.close()");
        string links = _folder.Write("roads.csv", "from,to,capacity,time\n1,2,9,1\n2,3,9,1\n3,1,9,1\n");
        return new NetworkFiles(links) { Trips = _folder["t.omx"] }
            .ReadModel(_log)
            .Demand;
    }
}
