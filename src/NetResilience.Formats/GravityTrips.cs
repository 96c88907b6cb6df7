using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats;

/// <summary>Makes trips of a file's productions and attractions.</summary>
internal static class GravityTrips
{
    public static Demand Distribute(
        string path,
        Network network,
        IReadOnlyList<TripEnds> ends,
        GravityModel? gravity,
        InputLog log
    )
    {
        if ((long)ends.Count(zone => zone.Production > 0) * ends.Count > InputLimits.Pairs)
        {
            throw new InputException(
                path,
                null,
                $"{ends.Count} zones make more than the limit of {InputLimits.Pairs} pairs"
            );
        }

        Demand demand = (gravity ?? new GravityModel()).Distribute(network, ends);
        if (demand.Pairs.IsEmpty)
        {
            throw new InputException(
                path,
                null,
                "the gravity model gives no trips: no zone with a production reaches another with an attraction"
            );
        }

        log.Assume(
            $"Trips come from a gravity model on the productions and attractions; "
                + $"{new FieldName("friction")} sets its friction."
        );
        HashSet<int> origins = [.. demand.Pairs.Select(pair => pair.Origin)];
        IEnumerable<TripEnds> withoutTrips = ends.Where(zone => zone.Production > 0 && !origins.Contains(zone.Node));
        string[] stranded = [.. withoutTrips.Select(zone => network.Nodes[zone.Node].Id)];
        if (stranded.Length > 0)
        {
            log.Warn(
                path,
                null,
                $"these nodes reach no attraction, so their productions make no trips: {Wording.Some(stranded)}"
            );
        }

        return demand;
    }
}
