using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>Looks up the zones of one trips file. One that the network lacks is a fault only if it has trips.</summary>
internal sealed class UnknownZones(string path, Zones zones)
{
    private readonly HashSet<string> _ids = [];
    private int? _firstLine;

    /// <summary>Null for an unknown zone without trips.</summary>
    public int? Find(string id, bool hasTrips, int? line)
    {
        if (zones.Take(id) is { } node)
            return node;
        if (hasTrips)
            throw new InputException(path, line, zones.Explain(id));
        _firstLine ??= line;
        _ids.Add(id);
        return null;
    }

    public void Warn(InputLog log)
    {
        if (_ids.Count == 0)
            return;
        string ids = Wording.Some([.. _ids.Order(NaturalOrder.Instance)]);
        log.Warn(
            path,
            _firstLine,
            $"the network lacks {Wording.Count(_ids.Count, "zone")} without trips, left out: {ids}"
        );
    }
}
