read:
  - dotnet --info
  - dotnet --list-sdks
  - dotnet tool list
run:
  - dotnet build -c Release -p:TreatWarningsAsErrors=true
  - dotnet test --no-build --filter 'Category=Unit' --logger trx
  - dotnet run --project src/App
  - dotnet format --verify-no-changes
  - dotnet publish -o out
  - dotnet bin/App.dll
  - dotnet ef migrations add Orders
  - dotnet build '-p:Version=1.2.0;Nullable=enable' -p:OutDir=out
  - dotnet test --logger 'console;verbosity=detailed'
  - dotnet run tools/report.cs
fetch:
  - dotnet restore
  - dotnet list package --outdated
unknown:
  - dotnet ef database update
  - dotnet add package Serilog
  - dotnet add src/App package Serilog
  - dotnet tool install -g dotnet-ef
  - dotnet new install Templates
  - dotnet build -o /etc/x
  - dotnet /opt/other.dll
  - dotnet fsi
  - dotnet test -e DOTNET_STARTUP_HOOKS=hook.dll
  - dotnet build '-p:A=b;PreBuildEvent=mystery'
  - dotnet build '-p:OutDir=out;PreBuildEvent=mystery'
  - dotnet build /property:postbuildevent=mystery
  - dotnet restore --property RestoreSources=feed
  - dotnet msbuild -pp:/etc/x
  - dotnet msbuild -getProperty:API_TOKEN
  - dotnet test --logger 'trx;LogFileName=/etc/x'
  - dotnet run -
  - dotnet run /opt/other/a.cs
  - dotnet run -e DOTNET_STARTUP_HOOKS=hook.dll
network:
  - dotnet restore --source https://feed.test/index.json
publish:
  - dotnet nuget push a.nupkg
  - dotnet publish -p:PublishProfile=Azure
  - dotnet msbuild -t:Deploy
  - dotnet publish --property:PublishProfile=Azure
  - dotnet publish -p PublishProfile=Azure
  - dotnet build --target:Deploy
discard:
  - dotnet ef database drop
  - dotnet ef database update 0
secret:
  - dotnet user-secrets list
