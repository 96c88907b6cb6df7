using System.Net;
using System.Net.Sockets;
using System.Text;

namespace NetResilience.Cli.Tests.Clusters;

/// <summary>
/// Loopback relays that can cut one host off without closing any connection, as a network fault does.
/// </summary>
/// <param name="host">Its connections are those that arrive at this address, or whose handshake names it.</param>
internal sealed class Switchboard(string host) : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private volatile bool _isCut;

    public bool IsCut
    {
        get => _isCut;
        set => _isCut = value;
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>
    /// Relays from a free port of <paramref name="address"/> to a free port of 127.0.0.1. Returns the options for a
    /// node behind it.
    /// </summary>
    public string[] Relay(string address)
    {
        var listener = new TcpListener(IPAddress.Parse(address), 0);
        listener.Start();
        int port = FreePort();
        _stop.Token.Register(listener.Dispose);
        _ = Task.Run(async () =>
        {
            while (true)
                _ = ConnectAsync(await listener.AcceptTcpClientAsync(_stop.Token), port, address == host);
        });
        return ["--listen", $"127.0.0.1:{port}", "--advertise", listener.LocalEndpoint.ToString()!];
    }

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
    }

    private async Task ConnectAsync(TcpClient caller, int port, bool concernsHost)
    {
        using var callee = new TcpClient { NoDelay = true };
        using (caller)
        {
            await callee.ConnectAsync(IPAddress.Loopback, port, _stop.Token);
            bool isFirst = true,
                hasLostBytes = false;
            async Task PumpAsync(Stream from, Stream to)
            {
                byte[] buffer = new byte[1 << 16];
                for (int read; (read = await from.ReadAsync(buffer, _stop.Token)) > 0; )
                {
                    concernsHost |= isFirst && buffer.AsSpan(0, read).IndexOf(Encoding.ASCII.GetBytes(host)) >= 0;
                    isFirst = false;
                    hasLostBytes |= concernsHost && IsCut;
                    if (!hasLostBytes)
                        await to.WriteAsync(buffer.AsMemory(0, read), _stop.Token);
                }
            }

            await Task.WhenAny(
                PumpAsync(caller.GetStream(), callee.GetStream()),
                PumpAsync(callee.GetStream(), caller.GetStream())
            );
        }
    }
}
