namespace NetResilience.Networks;

/// <summary>A junction or zone.</summary>
/// <param name="AllowsThroughTraffic">False for a zone where trips may only start or end.</param>
public sealed record Node(string Id, bool AllowsThroughTraffic = true)
{
    /// <summary>Where the node is drawn. No solve depends on it.</summary>
    public Position? Position { get; init; }

    /// <summary>The place's name, for people.</summary>
    public string? Name { get; init; }

    /// <summary>
    /// The zone whose trips start and end here. Where no node has one, trip tables name nodes by their ids.
    /// </summary>
    public string? ZoneId { get; init; }
}

/// <summary>Coordinates in the source file's own system; longitude is <paramref name="X"/>.</summary>
public readonly record struct Position(double X, double Y);
