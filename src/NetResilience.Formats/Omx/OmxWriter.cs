using System.Globalization;
using System.Text;
using NetResilience.Networks;
using PureHDF;
using PureHDF.Filters;
using PureHDF.VOL.Native;

namespace NetResilience.Formats.Omx;

/// <summary>
/// Writes trips as an Open Matrix file, version 0.2, with the matrix <c>trips</c> and the lookup <c>zone_id</c>.
/// </summary>
internal static class OmxWriter
{
    private const string Version = "0.2";
    private const int CellsPerChunk = 1 << 16;

    /// <param name="zones">The nodes that head the rows and columns.</param>
    public static void Write(Network network, Demand demand, int[] zones, Stream stream)
    {
        int size = zones.Length;
        int[] placeOf = new int[network.Nodes.Length];
        foreach ((int place, int node) in zones.Index())
            placeOf[node] = place;
        double[] cells = new double[size * size];
        foreach (TripPair pair in demand.Pairs)
            cells[placeOf[pair.Origin] * size + placeOf[pair.Destination]] = pair.Volume;

        // The reference library takes only chunked matrices, and a version of three fixed bytes.
        uint[] chunk = [(uint)Math.Clamp(CellsPerChunk / size, 1, size), (uint)size];
        var packed = new H5DatasetCreation(ChunkCache: null, Filters: [ShuffleFilter.Id, DeflateFilter.Id]);
        string[] ids = [.. zones.Select(node => network.Nodes[node].ZoneId ?? network.Nodes[node].Id)];
        object labels = Labels(ids);
        var file = new H5File
        {
            ["data"] = new H5Group
            {
                ["trips"] = new H5Dataset<double[]>(cells, chunk, [(ulong)size, (ulong)size], packed),
            },
            ["lookup"] = new H5Group { ["zone_id"] = labels },
            Attributes = { ["OMX_VERSION"] = Version, ["SHAPE"] = new[] { size, size } },
        };

        // The library gives all text one length. Readers drop the zeros that pad it.
        int textBytes =
            labels is string[] ? Math.Max(Version.Length, ids.Max(Encoding.UTF8.GetByteCount)) : Version.Length;
        using var bytes = new MemoryStream();
        file.Write(bytes, new H5WriteOptions(DefaultStringLength: textBytes));
        stream.Write(bytes.ToArray());
    }

    // Numbers where every id is one, as other programs expect.
    private static object Labels(string[] ids)
    {
        int[] numbers = Array.ConvertAll(ids, id =>
            int.TryParse(id, CultureInfo.InvariantCulture, out int number) ? number : 0
        );
        return ids.Zip(numbers).All(id => id.First == id.Second.ToString(CultureInfo.InvariantCulture)) ? numbers : ids;
    }
}
