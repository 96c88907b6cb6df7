using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace NetResilience.Cluster;

/// <summary>A host name or address, and a port.</summary>
public readonly record struct Endpoint(string Host, int Port)
{
    /// <summary>Where a head listens unless told otherwise.</summary>
    public static Endpoint DefaultHead { get; } = new("127.0.0.1", 7700);

    /// <summary>Reads <c>HOST:PORT</c>, with an IPv6 address in brackets; null if the text is not that.</summary>
    public static Endpoint? TryParse(string text)
    {
        int colon = text.LastIndexOf(':');
        return
            colon > 0
            && Uri.CheckHostName(text[..colon]) != UriHostNameType.Unknown
            && ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            ? new Endpoint(text[..colon].Trim('[', ']'), port)
            : null;
    }

    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";

    /// <summary>
    /// Akka knows a node by the text of its address, so every name is turned into a number first.
    /// IPv4 is preferred, and so is an address that is not loopback.
    /// </summary>
    /// <exception cref="ClusterException">The name is unknown.</exception>
    internal IPEndPoint Resolve()
    {
        if (IPAddress.TryParse(Host, out IPAddress? address))
            return new IPEndPoint(address, Port);
        try
        {
            IPAddress[] addresses = Dns.GetHostAddresses(Host);
            return addresses.Length > 0
                ? new IPEndPoint(
                    addresses
                        .OrderBy(found => found.AddressFamily != AddressFamily.InterNetwork)
                        .ThenBy(IPAddress.IsLoopback)
                        .First(),
                    Port
                )
                : throw new SocketException((int)SocketError.NoData);
        }
        catch (SocketException cause)
        {
            throw new ClusterException($"the host name '{Host}' cannot be resolved: {cause.Message}", cause);
        }
    }
}
