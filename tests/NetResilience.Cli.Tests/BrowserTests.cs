using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PuppeteerSharp;
using PuppeteerSharp.Input;

namespace NetResilience.Cli.Tests;

/// <summary>Uses reports in headless Chromium, which is found on the path or through <c>NETRES_CHROMIUM</c>.</summary>
[Trait("Tier", "Slow")]
public sealed class BrowserTests : IAsyncLifetime, IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly ConcurrentQueue<string> _faults = [];
    private IBrowser? _browser;

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => _browser?.CloseAsync() ?? Task.CompletedTask;

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_link_is_hovered_before_and_after_and_the_map_zooms_offline()
    {
        Assert.Equal(0, (await Netres.RunAsync(_folder, "assign", "braess", "--close", "4", "--out", "out")).ExitCode);
        IPage page = await OpenAsync(_folder["out/report.html"]);

        // Link 4 runs through the middle of the map.
        await page.HoverAsync(".frame canvas");
        Assert.Matches(@"^Link 4\s+3 → 4\s+closed\s+Before\s+After\s+flow\s+2\s+0\s", await TextAsync(page, "#tip"));
        await page.ClickAsync("#states button:last-child");
        string after = await PictureAsync(page);

        await page.ClickAsync("#states button:first-child");
        Assert.NotEqual(after, await PictureAsync(page));
        Assert.DoesNotContain("closed", await TextAsync(page, "#legend"));
        await page.HoverAsync(".frame canvas");
        Assert.Matches(@"^Link 4\s+3 → 4\s+Before\s+flow\s+2\s", await TextAsync(page, "#tip"));

        await page.ClickAsync("#states button:last-child");
        await page.ClickAsync("#zoom-in");
        Assert.NotEqual(after, await PictureAsync(page));
        await page.ClickAsync("#zoom-fit");
        Assert.Equal(after, await PictureAsync(page));
        Assert.Empty(_faults);
    }

    [SkippableFact]
    public async Task Names_stay_text_and_a_charts_point_selects_its_map()
    {
        IPage page = await OpenAsync(ReportSamples.Save(ReportSamples.Everything(), _folder));
        Assert.Equal(ReportSamples.Hostile, await TextAsync(page, "h1"));
        Assert.Matches(
            @"closed\s+damaged\s+protected\s+widened\s+repaired\s+Circles: unserved trips",
            await TextAsync(page, "#legend")
        );
        await page.TypeAsync("#find input", "5");
        await page.Keyboard.PressAsync(Key.Enter);
        Assert.Contains($"repaired: {ReportSamples.Hostile}", await TextAsync(page, "#tip"));
        await page.SelectAsync("#colouring", "flow");
        Assert.StartsWith("flow", await TextAsync(page, "#legend"));

        await page.ClickAsync("[data-state='0']");
        Assert.Equal("Damaged", await TextAsync(page, "#states [aria-pressed=true]"));
        Assert.Empty(await page.QuerySelectorAllAsync("img"));
        Assert.Empty(_faults);
    }

    [SkippableFact]
    public async Task A_network_without_coordinates_is_laid_out()
    {
        // In a fair layout of a wheel, the hub is in the middle.
        static string RimAndSpoke(int node) => $"{node},{(node + 1) % 6},no,9,1\nhub,{node},no,9,1\n";
        string roads = string.Concat(Enumerable.Range(0, 6).Select(RimAndSpoke));
        _folder.Write("wheel.csv", "from,to,directed,capacity,time\n" + roads);
        _folder.Write("trips.csv", "from,to,trips\n0,3,5\n");
        Assert.Equal(
            0,
            (await Netres.RunAsync(_folder, "assign", "wheel.csv", "--trips", "trips.csv", "--out", "out")).ExitCode
        );
        Assert.False(File.Exists(_folder["out/links.geojson"]));
        IPage page = await OpenAsync(_folder["out/report.html"]);
        Assert.Contains("layout is computed", await TextAsync(page, "#map-note"));
        await page.HoverAsync(".frame canvas");
        Assert.Contains("hub", await TextAsync(page, "#tip"));
        Assert.Empty(_faults);
    }

    [SkippableFact]
    public async Task Each_point_of_a_restorations_front_selects_its_plan_and_long_plans_stay_readable()
    {
        int[] damaged = [1, 5, 7, 9, 11, 15, 17];
        _folder.Write("damage.csv", "link_id,capacity_kept\n" + string.Concat(damaged.Select(link => $"{link},0.4\n")));
        _folder.Write(
            "repairs.csv",
            "link_id,option,cost,capacity_added\n"
                + string.Concat(damaged.Select(link => $"{link},rebuild the whole deck,1,300\n"))
        );
        string line = "restore nguyen-dupuis --damage damage.csv --repairs repairs.csv --budget 6 --out out --json";
        Outcome outcome = await Netres.RunAsync(_folder, line.Split(' '));
        JsonObject result = outcome.Json();
        IPage page = await OpenAsync(_folder["out/report.html"]);
        await page.EvaluateExpressionAsync("Element.prototype.scrollIntoView = () => {}");

        // The mouse goes to each point's own place, whatever lies over it there.
        // The front comes first, and then other plans that have a map.
        IElementHandle[] points = await page.QuerySelectorAllAsync("figure:first-child [data-state]");
        JsonArray front = result["front"]!.AsArray();
        Assert.True(
            front.Count > 5 && points.Length >= front.Count,
            $"{points.Length} of {front.Count} points can be selected"
        );
        foreach ((IElementHandle point, JsonNode? plan) in points.Zip(front))
        {
            await ClickAtAsync(page, point);
            string[] repaired = await RepairedLinksAsync(page);
            Assert.Equal(plan!["plan"]!.AsObject().Select(repair => repair.Key), repaired);
        }

        Assert.Single(Regex.Matches(await TextAsync(page, "h1"), "rebuild the whole deck"));
        Assert.InRange(
            await page.EvaluateExpressionAsync<int>(
                "Math.max(...[...document.querySelectorAll('.rows td')].map(cell => cell.offsetHeight))"
            ),
            20,
            70
        );
        Assert.True(await page.EvaluateExpressionAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
        Assert.Empty(_faults);
    }

    private static string? FindChromium()
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        string[] names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];
        IEnumerable<string> paths = folders.SelectMany(folder => names.Select(name => Path.Combine(folder, name)));
        return Environment.GetEnvironmentVariable("NETRES_CHROMIUM") ?? paths.FirstOrDefault(File.Exists);
    }

    private static async Task ClickAtAsync(IPage page, IElementHandle point)
    {
        decimal[] place = await point.EvaluateFunctionAsync<decimal[]>(
            """
            point => {
              scrollBy(0, point.getBoundingClientRect().y - 300);
              const box = point.getBoundingClientRect();
              return [box.x + box.width / 2, box.y + box.height / 2];
            }
            """
        );
        await page.Mouse.ClickAsync(place[0], place[1]);
    }

    private static Task<string[]> RepairedLinksAsync(IPage page) =>
        page.EvaluateFunctionAsync<string[]>(
            """
            () => {
              const { states, links } = JSON.parse(document.getElementById('map-data').textContent);
              const shown = states[document.querySelector('#states select').selectedIndex];
              return shown.marks.filter(mark => mark.kind === 'repaired').map(mark => links.id[mark.link]);
            }
            """
        );

    private static Task<string> TextAsync(IPage page, string selector) =>
        page.EvaluateFunctionAsync<string>(
            """
            selector => {
              const found = document.querySelector(selector);
              return found.hidden ? '' : found.innerText;
            }
            """,
            selector
        );

    private static Task<string> PictureAsync(IPage page) =>
        page.EvaluateFunctionAsync<string>(
            """
            async () => {
              await new Promise(requestAnimationFrame);
              return document.querySelector('.frame canvas').toDataURL();
            }
            """
        );

    private static string[] ChromiumArguments()
    {
        string[] arguments =
        [
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--host-resolver-rules=\"MAP * ~NOTFOUND\"",
        ];
        return Environment.IsPrivilegedProcess ? [.. arguments, "--no-sandbox"] : arguments;
    }

    // Any console message, script error, dialog, or request but that for the page itself is a fault.
    private async Task<IPage> OpenAsync(string path)
    {
        string? chromium = FindChromium();
        Skip.If(chromium is null, "Needs Chromium on the path, or NETRES_CHROMIUM naming it.");
        _browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = chromium,
                UserDataDir = _folder["browser"],
                Timeout = (int)Eventually.Patience.TotalMilliseconds,
                DefaultViewport = new ViewPortOptions { Width = 1280, Height = 1000 },
                Args = ChromiumArguments(),
            }
        );
        IPage page = await _browser.NewPageAsync();
        string address = new Uri(path).AbsoluteUri;
        page.Console += (_, console) => _faults.Enqueue(console.Message.Text);
        page.PageError += (_, error) => _faults.Enqueue(error.Message);
        page.Dialog += (_, dialog) => _faults.Enqueue(dialog.Dialog.Message);
        page.Request += (_, sent) =>
        {
            if (sent.Request.Url != address && !sent.Request.Url.StartsWith("data:", StringComparison.Ordinal))
                _faults.Enqueue(sent.Request.Url);
        };
        await page.GoToAsync(address, (int)Eventually.Patience.TotalMilliseconds);
        return page;
    }
}
