using System.Globalization;
using System.Text.Json;
using NetResilience.Formats.Tables;
using NetResilience.Networks;

namespace NetResilience.Formats.Tests;

public sealed class SavedFormTests : IDisposable
{
    private static readonly Dictionary<string, string> Clean = new()
    {
        ["config.csv"] = "dataset_name,long_length,speed,crs\nZürich,km,kph,4326\n",
        ["node.csv"] =
            "node_id,name,x_coord,y_coord,zone_id\n1,Zürich,8.541,47.37,11\n"
            + "2,Genève,6.14,46.204,12\n10,Bâle,7.59,47.56,13\n",
        ["link.csv"] =
            "link_id,name,from_node_id,to_node_id,directed,length,lanes,capacity,free_speed\n"
            + "1,Rüti,1,2,true,280.5,2,1800,100\n2,A1,2,1,true,280.125,1,1900.5,120\n"
            + "9,A3,1,10,true,85,3,2000,80\n10,A2,10,2,true,250,1,1500,90.5\n",
        ["demand.csv"] = "o_zone_id,d_zone_id,volume\n11,12,1200.5\n12,11,1.125\n11,13,300\n",
        ["matrix.csv"] = ",11,12,13\n11,0,1200.5,300\n12,1.125,,0\n13,11,12,13\n",
        ["ends.csv"] = "zone_id,production,attraction\n11,100.5,20\n12,50,70.25\n13,10,30\n",
        ["table.csv"] =
            "id,from,to,capacity,free_flow_time,alpha,power\n1,1,2,1800,2.5,0.15,4\n2,2,1,900.5,3.125,0.5,2\n",
        ["scenarios.csv"] =
            "scenario,probability,link_id,capacity_kept,capacity_lost\n"
            + "crue é,0.25,1,0.5,\ncrue é,0.25,9,,1000.5\ns10,0.125,2,0,\ns2,0.625,,,\n",
        ["damage.csv"] = "from_node_id,to_node_id,capacity_kept\n1,2,0.333\n10,2,0\n",
        ["repairs.csv"] = "link_id,option,cost,capacity_added\n1,1,8.5,6020\n1,2,4,1.125\n9,réfection,2,100\n",
        ["costs.csv"] = "link_id,cost\n1,2.5\n10,1.125\n",
        ["plan.csv"] = "link_id,protection\n2,0.75\n9,1\n",
        ["candidates.csv"] = "link_id\n10\n2\n",
        ["flows.csv"] = "observation,link_id,flow\n1,1,5.5\n1,2,0\n1,9,2\n1,10,2\n",
        ["observed.csv"] = "observation,o_zone_id,d_zone_id,volume\n1,11,12,7.5\n1,12,11,0\n",
    };

    private readonly TempFolder _folder = new();

    public SavedFormTests()
    {
        foreach ((string name, string text) in Clean)
            _folder.Write(name, text);
    }

    public static TheoryData<string> Kinds => [.. Clean.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_saved_form_gives_the_clean_files_result(string file)
    {
        string expected = Read(file);
        foreach ((string form, byte[] bytes) in SavedForms.Of(Clean[file]))
        {
            File.WriteAllBytes(_folder[file], bytes);
            string actual = "";
            Exception? fault = Record.Exception(() => actual = Read(file));
            Assert.True(expected == actual, $"{form}: {fault?.Message ?? actual}");
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_systems_locale_changes_nothing(string file)
    {
        string expected = Read(file);
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (
            german.NumberFormat.NumberDecimalSeparator,
            german.NumberFormat.NumberGroupSeparator,
            german.TextInfo.ListSeparator
        ) = (",", ".", ";");
        CultureInfo.CurrentCulture = german;
        Assert.Equal(expected, Read(file));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_repeated_row_is_refused_with_its_file(string file)
    {
        File.AppendAllText(_folder[file], Clean[file].Split('\n')[^2] + "\n");
        Assert.StartsWith($"{_folder[file]}, line ", Assert.Throws<InputException>(() => Read(file)).Message);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    [Trait("Tier", "Slow")]
    public void A_garbled_file_is_read_or_refused_but_never_crashes(string file)
    {
        var random = new SeededRandom(file.Length);
        string[] scraps = ["", ",", ";", "\"", "\n", "-", "1e308", "NaN", "0", ".", "x", "%", "\t", "'"];
        int refusals = 0;
        for (int trial = 0; trial < 150; trial++)
        {
            int at = random.Next(Clean[file].Length - 3);
            _folder.Write(file, Clean[file].Remove(at, random.Next(4)).Insert(at, random.Pick(scraps)));
            Exception? fault = Record.Exception(() => Read(file));
            Assert.True(fault is null or InputException, $"{File.ReadAllText(_folder[file])}\n{fault}");
            refusals += fault is null ? 0 : 1;
        }

        Assert.InRange(refusals, 1, 149);
    }

    private string Read(string file)
    {
        var log = new InputLog();
        (Network network, Demand? demand) = new NetworkFiles(file == "table.csv" ? _folder[file] : _folder.Root)
        {
            Trips = file is "matrix.csv" or "ends.csv" ? _folder[file] : null,
        }.Read(log);
        object result = file switch
        {
            "scenarios.csv" => ScenarioTable.Read(_folder[file], network, log),
            "damage.csv" => DamageTable.Read(_folder[file], network, log),
            "repairs.csv" => RepairTable.Read(_folder[file], network, log),
            "costs.csv" => LinkValueTable.ReadCosts(_folder[file], network, log),
            "plan.csv" => LinkValueTable.ReadPlan(_folder[file], network, log),
            "candidates.csv" => CandidateTable.Read(_folder[file], network, log),
            "flows.csv" or "observed.csv" => ObservationTable.Read(
                _folder["flows.csv"],
                _folder["observed.csv"],
                network,
                log
            ),
            _ => new { network, demand },
        };
        return JsonSerializer.Serialize(result);
    }
}
