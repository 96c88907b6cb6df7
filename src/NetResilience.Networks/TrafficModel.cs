using System.Security.Cryptography;

namespace NetResilience.Networks;

/// <summary>
/// All that an equilibrium depends on: a network, its demand, and how drivers weigh tolls and
/// distance against time. Immutable and thread-safe.
/// </summary>
public sealed class TrafficModel
{
    private readonly Lazy<string> _hash;

    /// <param name="tollWeight">Units of time per unit of toll.</param>
    /// <param name="distanceWeight">Units of time per unit of length.</param>
    public TrafficModel(Network network, Demand demand, double tollWeight = 0, double distanceWeight = 0)
    {
        foreach (TripPair pair in demand.Pairs)
        {
            if ((uint)pair.Origin >= network.Nodes.Length || (uint)pair.Destination >= network.Nodes.Length)
                throw new ArgumentException("A trip starts or ends outside the network.", nameof(demand));
        }

        Network = network;
        Demand = demand;
        TollWeight = Require.NonNegative(tollWeight);
        DistanceWeight = Require.NonNegative(distanceWeight);
        _hash = new(() => Convert.ToHexStringLower(SHA256.HashData(ModelEncoding.Encode(this))));
    }

    public Network Network { get; }

    public Demand Demand { get; }

    public double TollWeight { get; }

    public double DistanceWeight { get; }

    /// <summary>SHA-256 of the model's encoding, in hex: its name on a cluster and in a journal.</summary>
    public string Hash => _hash.Value;

    /// <summary>What a driver pays on a link besides its travel time.</summary>
    public double FixedCost(Link link) => TollWeight * link.Toll + DistanceWeight * link.Length;

    public TrafficModel With(Network network) => new(network, Demand, TollWeight, DistanceWeight);

    public TrafficModel With(Demand demand) => new(Network, demand, TollWeight, DistanceWeight);
}
