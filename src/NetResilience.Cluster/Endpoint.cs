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
        if (colon <= 0)
            return null;
        string host = text[..colon];
        if (Uri.CheckHostName(host) == UriHostNameType.Unknown)
            return null;
        if (!ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port))
            return null;
        return new Endpoint(host.Trim('[', ']'), port);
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
            if (addresses.Length == 0)
                throw new SocketException((int)SocketError.NoData);
            IPAddress preferred = addresses
                .OrderBy(found => found.AddressFamily != AddressFamily.InterNetwork)
                .ThenBy(IPAddress.IsLoopback)
                .First();
            return new IPEndPoint(preferred, Port);
        }
        catch (SocketException cause)
        {
            throw new ClusterException($"the host name '{Host}' cannot be resolved: {cause.Message}", cause);
        }
    }
}
