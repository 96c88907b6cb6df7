using System.Net;
using System.Net.Sockets;
using System.Text;

namespace NetResilience.Cli.Tests;

/// <summary>Every run here names a mirror on loopback, so that none can reach the real address.</summary>
public sealed class DataCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly TcpListener _mirror = new(IPAddress.Loopback, 0);
    private Func<string, byte[]?> _serve = _ => null;
    private int _requests;

    public DataCommandTests()
    {
        _mirror.Start();
        _ = ServeAsync();
    }

    public void Dispose()
    {
        _mirror.Dispose();
        _folder.Dispose();
    }

    [SkippableFact]
    public async Task A_network_is_downloaded_once_and_again_if_the_cache_is_damaged()
    {
        string root = SharedData.PathOf("data", "tntp");
        _serve = path => File.ReadAllBytes(root + path);
        Outcome first = await RunAsync("data get sioux-falls");
        Assert.Equal((0, 3), (first.ExitCode, _requests));
        Assert.Contains("academic research only", first.Errors);

        File.AppendAllText(Path.Combine(first.Output.Trim(), "SiouxFalls_trips.tntp"), "x");
        Approx.Equal(
            7480225.345,
            (double)(await RunAsync("assign sioux-falls --json")).Json()["total_travel_time"]!,
            1e-6
        );
        Assert.Equal(4, _requests);
        Assert.Single((await RunAsync("data list")).Output.Split('\n'), line =>
            line.EndsWith(first.Output.Trim(), StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_failed_or_wrong_download_keeps_nothing_and_names_the_way_out()
    {
        (await RunAsync("assign sioux-falls")).AssertRefused(2, "cannot be downloaded", "404", "NETRES_DATA");
        _serve = _ => "<html>Sign in</html>"u8.ToArray();
        (await RunAsync("data get sioux-falls")).AssertRefused(2, "does not match its checksum", "NETRES_DATA");
        (await RunAsync("data get atlantis")).AssertRefused(2, "no public network is named 'atlantis'");
        Assert.Empty(Directory.GetFiles(_folder.Root, "*", SearchOption.AllDirectories));
    }

    [SkippableFact]
    public async Task A_local_folder_is_checked_and_nothing_is_downloaded()
    {
        string[] names =
        [
            .. (await RunAsync("data list"))
                .Output.Split('\n')
                .Where(line => line.Contains(" kB"))
                .Select(line => line.Split(' ')[0]),
        ];
        Outcome all = await RunAsync($"data get {string.Join(' ', names)}", SharedData.PathOf("data", "tntp"));
        Assert.Equal(16, all.Output.Split('\n').Count(Directory.Exists));

        _folder.Write("own/SiouxFalls/SiouxFalls_net.tntp", "edited");
        (await RunAsync("data get sioux-falls", _folder["own"])).AssertRefused(
            2,
            "SiouxFalls_net.tntp",
            "does not match the checksum"
        );
        (await RunAsync("data get anaheim", _folder["own"])).AssertRefused(
            2,
            "no such file in the folder that NETRES_DATA names"
        );
        Assert.Equal(0, _requests);
    }

    private async Task<Outcome> RunAsync(string commandLine, string localFolder = "")
    {
        using var process = new Netres(
            _folder.Root,
            commandLine.Split(' '),
            new Dictionary<string, string>
            {
                ["NETRES_MIRROR"] = $"http://{_mirror.LocalEndpoint}",
                ["NETRES_CACHE"] = _folder["cache"],
                ["NETRES_DATA"] = localFolder,
                ["no_proxy"] = "127.0.0.1",
            }
        );
        return await process.EndAsync();
    }

    // Ends with a fault when the listener is disposed.
    private async Task ServeAsync()
    {
        while (true)
        {
            using TcpClient client = await _mirror.AcceptTcpClientAsync();
            using var request = new StreamReader(client.GetStream());
            byte[]? body = _serve((await request.ReadLineAsync())!.Split(' ')[1]);
            while (await request.ReadLineAsync() is { Length: > 0 })
                continue;
            _requests++;
            string head =
                $"HTTP/1.1 {(body is null ? "404 Not Found" : "200 OK")}\r\n"
                + $"Content-Length: {body?.Length ?? 0}\r\nConnection: close\r\n\r\n";
            await client.GetStream().WriteAsync((byte[])[.. Encoding.ASCII.GetBytes(head), .. body ?? []]);
        }
    }
}
