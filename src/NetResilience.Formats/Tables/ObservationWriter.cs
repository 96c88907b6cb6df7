using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>Writes the two tables that <see cref="ObservationTable"/> reads.</summary>
public static class ObservationWriter
{
    /// <summary>
    /// Where the trips of a table of flows lie unless they are named: <c>counts_trips.csv</c> beside <c>counts.csv</c>.
    /// </summary>
    public static string TripsPath(string flowsPath) =>
        Path.Combine(
            Path.GetDirectoryName(flowsPath) ?? "",
            $"{Path.GetFileNameWithoutExtension(flowsPath)}_trips{Path.GetExtension(flowsPath)}"
        );

    public static void WriteFlows(IEnumerable<Observation> observations, Network network, TextWriter writer)
    {
        CsvLine.Write(writer, "observation", "link_id", "flow");
        foreach (Observation observation in observations)
        {
            foreach ((Link link, double flow) in network.Links.Zip(observation.Flows))
                CsvLine.Write(writer, observation.Name, link.Id, CsvLine.Number(flow));
        }
    }

    public static void WriteTrips(IEnumerable<Observation> observations, Network network, TextWriter writer)
    {
        var zones = new Zones(network);
        CsvLine.Write(writer, "observation", "o_zone_id", "d_zone_id", "volume");
        foreach (Observation observation in observations)
        {
            foreach (TripPair pair in observation.Demand.Pairs)
            {
                CsvLine.Write(
                    writer,
                    observation.Name,
                    zones.IdOf(pair.Origin),
                    zones.IdOf(pair.Destination),
                    CsvLine.Number(pair.Volume)
                );
            }
        }
    }
}
