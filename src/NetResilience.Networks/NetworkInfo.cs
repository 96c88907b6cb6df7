namespace NetResilience.Networks;

/// <summary>What is known about a network besides its nodes and links; null where the source does not say.</summary>
public sealed record NetworkInfo
{
    /// <summary>The <see cref="Crs"/> of longitudes and latitudes.</summary>
    public const string Wgs84 = "EPSG:4326";

    /// <summary>The system of the coordinates, such as <c>EPSG:3735</c>, or its well-known text.</summary>
    public string? Crs { get; init; }

    /// <summary>The metres in a unit of <see cref="Link.Length"/>. Where it is known, times are in minutes.</summary>
    public double? MetresPerLength { get; init; }

    /// <summary>The unit of the links' times, where the source or the user states it.</summary>
    public TimeUnit? TimeUnit { get; init; }

    /// <summary>A sentence that must go with every figure from this network, such as that it is a stand-in.</summary>
    public string? Notice { get; init; }
}
